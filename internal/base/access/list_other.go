//go:build !linux

package access

import "os"

// copyList does nothing here: the new file has the list that its folder hands down.
func copyList(*os.File, string) error { return nil }
