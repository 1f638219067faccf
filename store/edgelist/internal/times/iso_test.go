package times

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestTheFastPathReadsDatesAsTheScannerDoes(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	layouts := []string{time.RFC3339Nano, time.DateTime, "2006-01-02 15:04:05.000000Z07:00", "2006-01-02T15:04:05.000"}
	const trials, strays = 20_000, "0123456789 TZz:+-.,x"
	fast := 0
	for range trials {
		moment := time.Unix(r.Int64N(4e9)-1e9, r.Int64N(2)*r.Int64N(1e9)).In(time.FixedZone("", 1800*(r.IntN(41)-20)*r.IntN(2)))
		text := []byte(moment.Format(layouts[r.IntN(len(layouts))]))
		for range r.IntN(3) {
			text[r.IntN(len(text))] = strays[r.IntN(len(strays))]
		}
		format := NewFormat()
		format.spelling, format.Zone = usualDates, []*time.Location{time.UTC, berlin}[r.IntN(2)]
		if _, _, ok := scanISO(text); !ok {
			continue
		}
		fast++
		var gotLocal, wantLocal Local
		got, err := format.instant(text, &gotLocal)
		d, ok := scanDate(text)
		if err != nil || !ok {
			t.Fatalf("%q: %v; the scanner accepts it: %t", text, err, ok)
		}
		if want, err := format.resolve(&d, text, &wantLocal); err != nil || !got.Equal(want) || gotLocal != wantLocal {
			t.Fatalf("%q gives %v and %v, but the scanner %v and %v (%v)", text, got, gotLocal, want, wantLocal, err)
		}
	}
	if fast < trials/3 {
		t.Errorf("only %d of %d dates took the fast path", fast, trials)
	}
}
