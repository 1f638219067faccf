package dict

import (
	"math/bits"

	"github.com/kdelta-db/kdelta/index"
)

const pageLen = 1 << 14

// A page has a bit for each of pageLen consecutive nodes.
type page [pageLen / 64]uint64

func pageOf(n index.Node) uint32 { return uint32(n / pageLen) }

func (p *page) add(n index.Node)      { p[n%pageLen/64] |= 1 << (n % 64) }
func (p *page) has(n index.Node) bool { return p != nil && p[n%pageLen/64]>>(n%64)&1 != 0 }

func (p *page) len() (n int) {
	for _, word := range p {
		n += bits.OnesCount64(word)
	}
	return n
}

// offsets returns the positions of the bits that are set.
func (p *page) offsets() []uint32 {
	var found []uint32
	for i, word := range p {
		for ; word != 0; word &= word - 1 {
			found = append(found, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return found
}

// A Set holds nodes. The zero Set is empty.
type Set struct {
	pages []*page
}

// Add puts nodes in the set. Many at once cost less than each alone, since the waits for their pages overlap.
func (s *Set) Add(nodes ...index.Node) {
	for _, n := range nodes {
		p := s.page(pageOf(n))
		if p == nil {
			p = s.newPage(pageOf(n))
		}
		p.add(n)
	}
}

func (s *Set) page(no uint32) *page {
	if int(no) < len(s.pages) {
		return s.pages[no]
	}
	return nil
}

func (s *Set) newPage(no uint32) *page {
	s.pages = append(s.pages, make([]*page, max(0, int(no)+1-len(s.pages)))...)
	s.pages[no] = new(page)
	return s.pages[no]
}

func (s *Set) has(n index.Node) bool { return s.page(pageOf(n)).has(n) }

// Len returns the number of nodes.
func (s *Set) Len() (n int) {
	for _, p := range s.pages {
		if p != nil {
			n += p.len()
		}
	}
	return n
}
