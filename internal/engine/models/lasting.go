package models

// lastingCore finds the maximum (L,K)-lasting core of Hung and Tseng.
//
// Each run of L snapshots has a k-core of the pairs that are in all of them. The set is the one with most nodes, and
// the earliest on a tie. A run can beat the one before it only if it gains a pair, so only such runs are peeled.
func lastingCore(r *run) error {
	h := r.cut()
	c := newCore(r.nodes(), r.K)
	var (
		lasting   []presence
		pairs     []pair
		best      []int32
		bestStart uint64
	)
	for a := range h.len() {
		if err := r.pollOften(int(a), len(h.snapshots)); err != nil {
			return err
		}
		lasting = lasting[:0]
		for _, p := range h.at(a) {
			if int(p.until-a)+1 >= r.Length {
				lasting = append(lasting, p)
			}
		}
		if !anyNew(lasting) {
			continue
		}
		pairs = h.appendPairs(pairs[:0], lasting)
		c.load(pairs)
		if c.size() > len(best) {
			best, bestStart = c.members(), h.snapshots[a].number
		}
	}
	return r.found(r.K, r.timesOf(bestStart, bestStart+uint64(r.Length-1)), best)
}
