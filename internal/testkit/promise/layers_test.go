package promise

import (
	"slices"
	"strings"
	"testing"
)

func TestImportsPointOneWay(t *testing.T) {
	// A package may depend only on those before it, also by way of internal ones.
	layers := []string{"index", "algo", "migrations", "store/edgelist", "store", "query", "internal/front/report", "cmd/kdelta"}
	dependencies := list(t, `{{join .Deps "\t"}}`, "./...")
	for i, path := range layers {
		if len(dependencies[path]) == 0 {
			t.Errorf("%s is not there", path)
		}
		for _, later := range layers[i+1:] {
			if slices.Contains(dependencies[path], later) {
				t.Errorf("%s depends on %s", path, later)
			}
		}
	}
	for path := range dependencies {
		if isPublic(path) && !slices.Contains(layers, path) {
			t.Errorf("%s has no layer", path)
		}
	}

	for path, never := range map[string][]string{
		"algo":       {"bbolt", "msgpack"},
		"query":      {"parquet", "excelize", "gonum", "urfave", "net/http", "store/edgelist", "internal/front/output"},
		"cmd/kdelta": {"chromedp", "excelize", "internal/testkit/oracle", "internal/testkit/storetest", "internal/testkit/realdata"},
	} {
		for _, dependency := range dependencies[path] {
			if slices.ContainsFunc(never, func(part string) bool { return strings.Contains(dependency, part) }) {
				t.Errorf("%s links %s", path, dependency)
			}
		}
	}
}

func TestOnlyTheFileLayerImportsBolt(t *testing.T) {
	var importers []string
	for path, imports := range list(t, `{{join .Imports "\t"}}`, "./...") {
		if slices.Contains(imports, "go.etcd.io/bbolt") && path != "migrations" {
			importers = append(importers, path)
		}
	}
	if !slices.Equal(importers, []string{"internal/storage/boltfile"}) {
		t.Errorf("bbolt is imported by %v", importers)
	}
}
