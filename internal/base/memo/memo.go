// Package memo remembers a bounded amount of values that were costly to get.
package memo

import "sync"

// A Cache keeps the values used last: at least as many as fill Size, and about twice that at most. It is safe for
// concurrent use.
type Cache[K comparable, V any] struct {
	Size int
	// Cost returns how much of Size a value takes, such as its bytes. If it is nil, each takes 1.
	Cost func(V) int

	mu            sync.Mutex
	recent, older map[K]V
	used          int // by recent
}

// Get returns the value of a key, from load if it is not remembered. Two callers may both load it.
func (c *Cache[K, V]) Get(key K, load func() (V, error)) (V, error) {
	c.mu.Lock()
	value, found := c.recent[key]
	if found {
		c.mu.Unlock()
		return value, nil
	}
	value, found = c.older[key]
	c.mu.Unlock()
	if !found {
		var err error
		value, err = load()
		if err != nil {
			return value, err
		}
	}
	c.put(key, value)
	return value, nil
}

func (c *Cache[K, V]) put(key K, value V) {
	cost := 1
	if c.Cost != nil {
		cost = c.Cost(value)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.recent == nil || c.used >= c.Size {
		c.older = c.recent
		c.recent, c.used = map[K]V{}, 0
	}
	c.recent[key] = value
	c.used += cost
}
