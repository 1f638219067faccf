// Package slab makes and reuses the large slices of inner loops.
package slab

// Make is like the built-in make, and tells the system how the memory will be used.
func Make[T any](length, capacity int) []T {
	s := make([]T, length, capacity)
	advise(s)
	return s
}

// Resize returns a slice of length n with undefined contents, in s's memory if that is enough. New memory has room
// for more, which costs nothing until it is touched.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return Make[T](n, n+n/2)
}

// Zeroed is like [Resize], and clears the contents.
func Zeroed[T any](s []T, n int) []T {
	s = Resize(s, n)
	clear(s)
	return s
}

// Fill sets every element to a value. It copies in pieces that stay in the cache, which is faster than a plain loop.
func Fill[T any](s []T, value T) {
	const piece = 512
	if len(s) == 0 {
		return
	}
	s[0] = value
	for done := 1; done < len(s); {
		done += copy(s[done:], s[:min(done, piece)])
	}
}
