package option

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestEachFrontSpellsItsOwnWay(t *testing.T) {
	inner := Errorf("%w in %q: give {time-unit %s} or %s", io.EOF, "{memory} --tz", "ms", Name("k"))
	err := fmt.Errorf("a.csv: %w", Errorf("%w, %s", inner, Textf("or raise {memory}")))
	for _, c := range []struct {
		spell Spelling
		want  string
	}{
		{Go, `a.csv: EOF in "{memory} --tz": give TimeUnit ms or K, or raise Options.Memory`},
		{Flag, `a.csv: EOF in "{memory} --tz": give --time-unit ms or -k, or raise --memory`},
		{Parameter, `a.csv: EOF in "{memory} --tz": give time-unit=ms or k, or raise memory`},
	} {
		if got := Spell(err, c.spell); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
	if err.Error() != Spell(err, Go) || !errors.Is(err, io.EOF) {
		t.Errorf("as a plain error: %v", err)
	}
	if Of(err) != "time-unit" || Of(io.EOF) != "" {
		t.Errorf("the option at fault is %q", Of(err))
	}
}
