// Package zone reads the value of --tz.
package zone

import (
	"errors"
	"time"
)

// Parse returns the zone with an IANA name, or at an offset such as +01:00, +0100 or +1. The empty name is UTC.
func Parse(name string) (*time.Location, error) {
	offset := name
	if len(name) == 2 || (len(name) == 5 && name[2] == ':') {
		offset = name[:1] + "0" + name[1:]
	}
	for _, layout := range []string{"-07:00", "-0700", "-07"} {
		if t, err := time.Parse(layout, offset); err == nil {
			_, seconds := t.Zone()
			return time.FixedZone(name, seconds), nil
		}
	}
	location, err := time.LoadLocation(name)
	if err != nil {
		return nil, errors.New("give a zone such as Europe/Paris or UTC, or an offset such as +01:00")
	}
	return location, nil
}
