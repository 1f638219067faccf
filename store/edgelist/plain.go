package edgelist

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/kdelta-db/kdelta/index"
)

// A role is what the fast path does with a column.
type role uint8

const (
	sourceRole role = iota
	targetRole
	timeRole
	otherRole
)

// plainRoles returns the role of each column, or nil if the file's rows need more than the fast path does.
func (l *layout) plainRoles() []role {
	if len(l.dialect.separator) != 1 || len(l.kept) > 0 || l.bipartite || len(l.time) > 1 ||
		l.times.spelling != plainNumbers || l.times.shift != 0 || l.times.decimals < 0 {
		return nil
	}
	roles := make([]role, l.width)
	for c := range roles {
		roles[c] = otherRole
	}
	roles[l.source], roles[l.target], roles[l.time[0]] = sourceRole, targetRole, timeRole
	return roles
}

// plainLines is the fast path. It reads lines whose ends and time are plain integers with one separator
// between fields, and returns the rest of data from the first line that is anything else.
func (p *parser) plainLines(data []byte, line int) ([]byte, int) {
	separator, other := p.dialect.separator[0], p.dialect.separator[0]
	if p.dialect.separator == blanks {
		other = '\t'
	}
	roles, edges, lines := p.roles, p.batch.Edges, p.lines
	start := 0
rows:
	for ; ; line++ {
		var values [4]uint64
		at := start
		for c, role := range roles {
			if at+fieldReach > len(data) {
				break rows
			}
			field := (*[fieldReach]byte)(data[at:])
			value, n := eightDigits(binary.LittleEndian.Uint64(field[:]))
			if n == 8 {
				value, n = moreDigits(field, value)
			}
			if role == otherRole && (c > 0 || n > 0) {
				for n < len(field)-2 && field[n] > ' ' && field[n] != separator && field[n] != '"' {
					n++
				}
			} else if n > 19 || (n > 1 && field[0] == '0') {
				break rows
			}
			values[role&3], at = value, at+n+1
			switch end := field[n]; {
			case n == 0:
				break rows
			case c < len(roles)-1:
				if end != separator && end != other {
					break rows
				}
			case end == '\r' && field[n+1] == '\n':
				at++
			case end != '\n':
				break rows
			}
		}
		if values[timeRole] > math.MaxInt64 {
			break
		}
		edges = append(edges, index.Edge{
			U: p.batch.Number(values[sourceRole]), V: p.batch.Number(values[targetRole]), T: index.Time(values[timeRole]),
		})
		lines, start = append(lines, line), at
	}
	p.batch.Edges, p.lines = edges, lines
	return data[start:], line
}

// fieldReach is room for three words of digits and a line end.
const fieldReach = 26

// eightDigits returns the number that eight bytes of text start with, and how many digits it has.
func eightDigits(word uint64) (value uint64, n int) {
	const ones = 0x0101010101010101
	word ^= '0' * ones
	n = bits.TrailingZeros64((word+0x76*ones|word)&(0x80*ones)) >> 3 // adding 0x76 sets the top bit of a byte above 9
	// Move the digits to the top, then join neighbouring digits, pairs and fours.
	word = (word << uint(64-8*n) * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff) * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32, n
}

// moreDigits continues a number of which eight digits have been read. Beyond 19, its value is meaningless.
func moreDigits(text *[fieldReach]byte, first uint64) (value uint64, digits int) {
	second, n := eightDigits(binary.LittleEndian.Uint64(text[8:]))
	if value = first*uint64(powersOfTen[n]) + second; n < 8 {
		return value, 8 + n
	}
	third, n := eightDigits(binary.LittleEndian.Uint64(text[16:]))
	return value*uint64(powersOfTen[n]) + third, 16 + n
}
