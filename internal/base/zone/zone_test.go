package zone

import (
	"testing"
	"time"
	_ "time/tzdata"
)

func TestParse(t *testing.T) {
	for name, want := range map[string]int{
		"": 0, "UTC": 0, "+1": 3600, "-5:30": -19800, "+01:00": 3600, "-0800": -28800, "+09": 32400, "Asia/Tokyo": 32400,
	} {
		location, err := Parse(name)
		if err != nil {
			t.Fatalf("%q: %v", name, err)
		}
		if _, got := time.Unix(1e9, 0).In(location).Zone(); got != want {
			t.Errorf("%q is %d s from UTC, want %d", name, got, want)
		}
	}
	for _, name := range []string{"Paris", "+", "+25", "1", "+01:99"} {
		if _, err := Parse(name); err == nil {
			t.Errorf("%q was accepted", name)
		}
	}
}
