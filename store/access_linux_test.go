package store_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/store"
)

const accessList, defaultList = "system.posix_acl_access", "system.posix_acl_default"

// listForOneGuest lets one more user read and write, and the file's group do nothing. The mode then shows the guest's
// rights as the group's.
func listForOneGuest() []byte {
	const version, noID = 2, 1<<32 - 1
	const owner, user, group, mask, others = 0x01, 0x02, 0x04, 0x10, 0x20
	list := binary.LittleEndian.AppendUint32(nil, version)
	for _, e := range [][3]uint32{{owner, 6, noID}, {user, 6, 1234}, {group, 0, noID}, {mask, 6, noID}, {others, 0, noID}} {
		list = binary.LittleEndian.AppendUint32(list, e[0]|e[1]<<16)
		list = binary.LittleEndian.AppendUint32(list, e[2])
	}
	return list
}

func accessListOf(path string) []byte {
	list := make([]byte, 1024)
	size, _ := syscall.Getxattr(path, accessList, list)
	return list[:max(size, 0)]
}

func TestNoCopyWidensAccess(t *testing.T) {
	for _, onFolder := range []bool{false, true} {
		ctx, path := t.Context(), fileOfBytes(t, thawLatest(t))
		table := path + ".csv"
		writeTable := func() { storetest.Must(t, output.ToFile(table, nil, func(io.Writer) error { return nil })) }
		writeTable()
		var want []byte
		var err error
		if onFolder { // whose list is for new files, and not for these
			err = syscall.Setxattr(filepath.Dir(path), defaultList, listForOneGuest(), 0)
		} else {
			want = listForOneGuest()
			err = syscall.Setxattr(path, accessList, want, 0)
			_ = syscall.Setxattr(table, accessList, want, 0)
		}
		if err != nil {
			t.Skip("this file system has no access control lists:", err)
		}

		db := storetest.Open(t, path, store.Options{Mode: store.Write})
		storetest.Must(t, db.Compact(ctx))
		_, err = db.Backup(ctx, path+".backup")
		storetest.Must(t, err)
		_, err = store.Repair(ctx, path, path+".repaired", store.Options{})
		storetest.Must(t, err)
		writeTable()
		for _, name := range []string{path, path + ".backup", path + ".repaired", table} {
			if got := accessListOf(name); !bytes.Equal(got, want) {
				t.Errorf("%s has the list %x, want %x", name, got, want)
			}
		}
	}
}
