//go:build !unix

package access

import "os"

func copyOwner(*os.File, os.FileInfo) bool { return true }
