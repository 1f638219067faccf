package times

import "time"

// scanISO is the fast path for the spelling that programs write: 2021-03-04T10:30:15, or with a space for the T, then
// perhaps a fraction, and perhaps Z or an offset such as +01:00. It returns the time as if an absent offset were 0. It
// reports false for anything else, and for rare times such as 24:00:00, which [scanDate] then reads.
func scanISO(text []byte) (t time.Time, hasOffset, ok bool) {
	const size = len("2021-03-04T10:30:15")
	if len(text) < size {
		return t, false, false
	}
	head := (*[size]byte)(text)
	if head[4] != '-' || head[7] != '-' || (head[10] != 'T' && head[10] != ' ') || head[13] != ':' || head[16] != ':' {
		return t, false, false
	}
	century, year := twoDigits(head[0], head[1]), twoDigits(head[2], head[3])
	month, day := twoDigits(head[5], head[6]), twoDigits(head[8], head[9])
	hour, minute, second := twoDigits(head[11], head[12]), twoDigits(head[14], head[15]), twoDigits(head[17], head[18])
	if max(century, year, day) > 99 || hour > 23 || max(minute, second) > 59 || !isCalendarDay(100*century+year, month, day) {
		return t, false, false
	}
	s := scanner{text[size:]}
	nanos := 0
	if s.skip(".") != 0 {
		fraction, digits := s.number(9)
		if digits == 0 {
			return t, false, false
		}
		nanos = fraction * int(PowersOfTen[9-digits])
	}
	offset := 0
	hasOffset = !s.done()
	switch {
	case !hasOffset, string(s.rest) == "Z":
	case len(s.rest) == len("+01:00"):
		if offset, ok = s.offset(); !ok || !s.done() {
			return t, false, false
		}
	default:
		return t, false, false
	}
	return time.Date(100*century+year, time.Month(month), day, hour, minute, second-offset, nanos, time.UTC), hasOffset, true
}

// twoDigits returns the number that two bytes spell, or 100 if one is no digit.
func twoDigits(tens, units byte) int {
	if !isDigit(tens) || !isDigit(units) {
		return 100
	}
	return 10*int(tens-'0') + int(units-'0')
}
