package promise

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

const module = "github.com/kdelta-db/kdelta/"

// list returns, for each package that go list finds, the words of a template.
func list(t *testing.T, template string, args ...string) map[string][]string {
	t.Helper()
	cmd := exec.Command("go", append([]string{"list", "-f", "{{.ImportPath}}\t" + template}, args...)...)
	cmd.Dir, cmd.Stderr = "../../..", os.Stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string][]string{}
	for line := range strings.Lines(strings.ReplaceAll(string(out), module, "")) {
		words := strings.Split(strings.TrimSpace(line), "\t")
		packages[words[0]] = words[1:]
	}
	return packages
}

func isPublic(path string) bool {
	return !strings.Contains(path, "internal/") && !strings.HasPrefix(path, "cmd/")
}

func TestExportedAPI(t *testing.T) {
	var paths, offered []string
	for path := range list(t, "", "./...") {
		if isPublic(path) {
			paths = append(paths, module+path)
		}
	}
	exports := list(t, "{{.Export}}", append([]string{"-export", "-deps"}, paths...)...)
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[strings.TrimPrefix(path, module)][0])
	})
	for _, path := range paths {
		pkg, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			offered = append(offered, describe(pkg.Name()+".", pkg.Scope().Lookup(name))...)
		}
	}
	Hold(t, "testdata/api.txt", offered)
}

// describe returns a line for an exported name, and one for each of its exported fields and methods.
func describe(prefix string, o types.Object) (lines []string) {
	if !o.Exported() || o.Name() == "Feed" { // whose types only the store can name
		return nil
	}
	name := prefix + o.Name()
	switch o := o.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %s", name, spell(o.Type()), o.Val().ExactString())}
	case *types.TypeName:
		shape := spell(o.Type().Underlying())
		if s, ok := o.Type().Underlying().(*types.Struct); ok {
			shape = "struct"
			for field := range s.Fields() {
				lines = append(lines, describe(name+".", field)...)
			}
		}
		for _, receiver := range []types.Type{o.Type(), types.NewPointer(o.Type())} {
			for method := range types.NewMethodSet(receiver).Methods() {
				if receiver == o.Type() || types.NewMethodSet(o.Type()).Lookup(o.Pkg(), method.Obj().Name()) == nil {
					lines = append(lines, describe(name+map[bool]string{true: ".", false: "*."}[receiver == o.Type()], method.Obj())...)
				}
			}
		}
		return append(lines, name+" type "+shape)
	}
	return []string{name + " " + spell(o.Type())}
}

// spell writes a type without the names of its parameters, which no caller depends on.
func spell(t types.Type) string {
	if s, ok := t.(*types.Signature); ok && s.TypeParams() == nil {
		t = types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var vars []*types.Var
	for v := range tuple.Variables() {
		vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
	}
	return types.NewTuple(vars...)
}
