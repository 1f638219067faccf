package container

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/message"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/some"
)

// zipMember returns the member of a zip archive that holds the rows. If the archive is a workbook, it sets the
// file's kind and parts instead.
func (f *File) zipMember(in stream) (stream, error) {
	data, err := f.randomAccess(in)
	if err != nil {
		return stream{}, err
	}
	archive, err := zip.NewReader(data, data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is ever used as a path
		return stream{}, message.Damaged("zip", err)
	}
	members := some.Filter(archive.File, func(m *zip.File) bool { return !m.FileInfo().IsDir() })
	var names []string
	for _, member := range members {
		names = append(names, member.Name)
	}
	switch {
	case hasPart(names, "xl/workbook.bin"), hasPart(names, "mimetype") && hasPart(names, "content.xml"):
		return stream{}, errors.New("it is a workbook of a kind that cannot be read: save it as xlsx or CSV")
	case hasPart(names, "xl/workbook.xml"), hasPart(names, "_rels/.rels"):
		f.Kind, f.Parts = Workbook, archive
		return stream{}, nil
	}
	i, err := f.chooseMember(names)
	if err != nil {
		return stream{}, err
	}
	return openZipped(members[i])
}

// PartName returns the name of a workbook's part in one spelling, since writers differ in case and in slashes.
func PartName(name string) string {
	return strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(name, `\`, "/")), "/")
}

func hasPart(names []string, part string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return PartName(name) == part })
}

// openZipped returns the contents of a member. Those in bzip2, zstd or xz come still compressed, as the next layer.
func openZipped(member *zip.File) (stream, error) {
	const encryptedFlag = 1
	const bzip2Method, zstdMethod, xzMethod = 12, 93, 95
	if member.Flags&encryptedFlag != 0 {
		return stream{}, fmt.Errorf("its member %s is encrypted: unpack it first, with its password", message.Show(member.Name))
	}
	var contents io.Reader
	var err error
	switch member.Method {
	case zip.Store, zip.Deflate:
		contents, err = member.Open()
	case bzip2Method, zstdMethod, xzMethod:
		contents, err = member.OpenRaw()
	default:
		return stream{}, fmt.Errorf("its member %s is compressed by a method that cannot be read (number %d): unpack it first, or recompress it",
			message.Show(member.Name), member.Method)
	}
	if err != nil {
		return stream{}, message.Damaged("zip", err)
	}
	return stream{Reader: unpacker{"zip", contents}}, nil
}

// tarMember returns the member of a tar archive that holds the edges.
func (f *File) tarMember(in stream) (stream, error) {
	data, err := f.randomAccess(in)
	if err != nil {
		return stream{}, err
	}
	var names []string
	var members []stream
	for archive := tar.NewReader(data); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return stream{}, message.Damaged("tar", err)
		}
		if header.Typeflag == tar.TypeReg {
			start, _ := data.Seek(0, io.SeekCurrent)
			names = append(names, path.Clean(header.Name))
			members = append(members, section(io.NewSectionReader(data, start, header.Size), header.Size))
		}
	}
	i, err := f.chooseMember(names)
	if err != nil {
		return stream{}, err
	}
	return members[i], nil
}

// chooseMember returns the member that the options name or else the only one that can hold data. The name counts
// only for the outermost archive.
func (f *File) chooseMember(names []string) (int, error) {
	if len(names) == 0 {
		return 0, errors.New("the archive is empty")
	}
	var found []string
	if wanted := f.options.Member; wanted != "" && f.member == "" {
		found = some.Filter(names, func(name string) bool { return path.Base(name) == wanted })
		if slices.Contains(names, wanted) {
			found = []string{wanted}
		}
		if len(found) != 1 {
			return 0, option.Errorf("{member} %s is not one of its members: %s", message.Show(wanted), message.ShowAll(names))
		}
	} else {
		found = some.Filter(names, func(name string) bool { return len(names) == 1 || !isCompanion(name) })
		if len(found) != 1 {
			return 0, option.Errorf("choose one of its members with {member}: %s", message.ShowAll(names))
		}
		if len(names) > 1 {
			f.options.Note("reading its member %s; {member} chooses another", message.Show(found[0]))
		}
	}
	f.member = found[0]
	return slices.Index(names, found[0]), nil
}

// isCompanion reports whether a file is documentation, metadata or a system's leftover.
func isCompanion(name string) bool {
	base := strings.ToLower(path.Base(name))
	stem, _, _ := strings.Cut(base, ".")
	return strings.HasPrefix(name, "__MACOSX/") || strings.HasPrefix(stem, "readme") ||
		slices.Contains([]string{"", "license", "licence", "copying", "citation", "meta", "ent"}, stem) ||
		slices.Contains([]string{".html", ".htm", ".md", ".pdf", ".png", ".jpg", ".bib", ".docx", ".db", ".ini"}, path.Ext(base))
}
