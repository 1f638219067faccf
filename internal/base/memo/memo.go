// Package memo remembers a bounded number of values that were costly to get.
package memo

import "sync"

// A Cache keeps at least the Size values used last, and at most twice as many. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	Size int

	mu            sync.Mutex
	recent, older map[K]V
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
		if value, err = load(); err != nil {
			return value, err
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.recent == nil || len(c.recent) >= c.Size {
		c.recent, c.older = map[K]V{}, c.recent
	}
	c.recent[key] = value
	return value, nil
}
