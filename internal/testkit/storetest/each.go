package storetest

import "iter"

// Each lists some items without an error. It is the inverse of [Collect].
func Each[T any](items []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, item := range items {
			if !yield(item, nil) {
				return
			}
		}
	}
}
