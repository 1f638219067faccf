package times

import (
	"math/big"
	"testing"
	"time"
)

// FuzzNumber compares with exact rational arithmetic.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0", "-1.50", "1.084585996e+09", "9223372036854775807", "0.0000000005", "99999999999999999999", ".5E-3"} {
		f.Add(seed, uint8(9))
	}
	f.Fuzz(func(t *testing.T, text string, limit uint8) {
		d, ok := parseDecimal([]byte(text), '.')
		if !ok {
			return
		}
		exact, ok := new(big.Rat).SetString(text)
		if !ok {
			t.Fatalf("%q is no number", text)
		}
		want, _ := new(big.Rat).SetString(exact.FloatString(int(limit % 10)))
		ticks, decimals, err := d.ticks(int(limit%10), true)
		if err == nil && (big.NewRat(ticks, PowersOfTen[decimals]).Cmp(want) != 0 || (decimals > 0 && ticks%10 == 0)) {
			t.Errorf("%q gives %d with %d decimals", text, ticks, decimals)
		}
		if _, _, err := d.ticks(int(limit%10), false); err == nil && want.Cmp(exact) != 0 {
			t.Errorf("%q is rounded unasked", text)
		}
	})
}

// FuzzDate checks that no text panics, and compares RFC 3339 with package time.
func FuzzDate(f *testing.F) {
	for _, seed := range []string{"2021-03-24T12:00:00.5+01:00", "0001-01-01T00:00:00Z", "Wed Mar 24 12:00:00 +0000 2021", "3/24/21 1:00 PM", "%d.%-m.%Y"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_ = new(Format).SetLayout(text)
		format := NewFormat()
		format.spelling = usualDates
		got, err := format.instant([]byte(text), new(Local))
		want, invalid := time.Parse(time.RFC3339Nano, text)
		if _, offset := want.Zone(); invalid == nil && want.Format(time.RFC3339Nano) == text && max(offset, -offset) < 86400 && (err != nil || !got.Equal(want)) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	})
}
