package kernel

// resize returns a slice of length n with undefined contents, in s's memory if that is enough. New memory has room
// for a larger window, which costs nothing until it is touched.
func resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	s = make([]T, n, n+n/2)
	adviseHuge(s[:cap(s)])
	return s
}

func zeroed[T any](s []T, n int) []T {
	s = resize(s, n)
	clear(s)
	return s
}
