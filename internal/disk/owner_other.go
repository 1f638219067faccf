//go:build !unix

package disk

import "os"

func copyOwner(*os.File, os.FileInfo) {}
