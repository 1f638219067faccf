//go:build !linux && !darwin

package store_test

func confineChild(childOrder) error { return nil }
