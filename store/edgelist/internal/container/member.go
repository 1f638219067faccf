package edgelist

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// unzip returns the member of a zip archive that holds the edges or, if the archive is a workbook, its table.
func (f *file) unzip(in stream) (stream, table, error) {
	data, err := f.randomAccess(in)
	if err != nil {
		return stream{}, nil, err
	}
	archive, err := zip.NewReader(data, data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is ever used as a path
		return stream{}, nil, damaged("zip", err)
	}
	members := keep(archive.File, func(m *zip.File) bool { return !m.FileInfo().IsDir() })
	var names []string
	for _, member := range members {
		names = append(names, member.Name)
	}
	if slices.Contains(names, workbookPart) {
		workbook, err := f.openWorkbook(archive)
		return stream{}, workbook, err
	}
	if slices.Contains(names, "xl/workbook.bin") || (slices.Contains(names, "mimetype") && slices.Contains(names, "content.xml")) {
		return stream{}, nil, errors.New("it is a workbook of a kind that cannot be read: save it as xlsx or CSV")
	}
	i, err := f.chooseMember(names)
	if err != nil {
		return stream{}, nil, err
	}
	member, err := members[i].Open()
	if err != nil {
		return stream{}, nil, damaged("zip", err)
	}
	return stream{Reader: unpacker{"zip", member}}, nil, nil
}

// tarMember returns the member of a tar archive that holds the edges.
func (f *file) tarMember(in stream) (stream, error) {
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
			return stream{}, damaged("tar", err)
		}
		if start, _ := data.Seek(0, io.SeekCurrent); header.Typeflag == tar.TypeReg {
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

// chooseMember returns the member that --member names or, without it, the only one that can hold data.
func (f *file) chooseMember(names []string) (int, error) {
	named := f.Member != "" && f.member == ""
	var found []int
	for i, name := range names {
		if named && name == f.Member {
			found = []int{i}
			break
		}
		if (named && path.Base(name) == f.Member) || (!named && (len(names) == 1 || !isCompanion(name))) {
			found = append(found, i)
		}
	}
	switch {
	case len(names) == 0:
		return 0, errors.New("the archive is empty")
	case len(found) != 1 && named:
		return 0, fmt.Errorf("--member %s is not one of its members: %s", show(f.Member), showAll(names))
	case len(found) != 1:
		return 0, fmt.Errorf("choose one of its members with --member: %s", showAll(names))
	case !named && len(names) > 1:
		f.note("reading its member %s; --member chooses another", show(names[found[0]]))
	}
	f.member = names[found[0]]
	return found[0], nil
}

// isCompanion reports whether a member is documentation, metadata or a system's leftover.
func isCompanion(name string) bool {
	base := strings.ToLower(path.Base(name))
	stem, _, _ := strings.Cut(base, ".")
	return strings.HasPrefix(name, "__MACOSX/") || strings.HasPrefix(stem, "readme") ||
		slices.Contains([]string{"", "license", "licence", "copying", "citation", "meta", "ent"}, stem) ||
		slices.Contains([]string{".html", ".htm", ".md", ".pdf", ".png", ".jpg", ".bib", ".docx", ".db", ".ini"}, path.Ext(base))
}
