package models

import "github.com/kdelta-db/kdelta/internal/engine/peel"

// spanTrusses finds the maximal span-trusses of Lotito and Montresor. They are defined as span-cores are, with
// classical trusses in place of cores.
func spanTrusses(r *run) error {
	const pairInNoTriangle = 2 // its classical number, where the kernel gives 0
	return findSpans(r, peel.Trusses, pairInNoTriangle)
}
