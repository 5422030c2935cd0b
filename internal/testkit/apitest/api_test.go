package apitest

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/extragrad/extragrad"
	record = "../../../api.txt"
)

var update = flag.Bool("update", false, "add new names to api.txt")

// publicPackages loads them from the compiler's export data.
func publicPackages(t *testing.T) []*types.Package {
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.Name}} {{.ImportPath}} {{.Export}}", module+"/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	var packages []*types.Package
	for line := range strings.Lines(string(listing)) {
		fields := strings.SplitN(strings.TrimSpace(line), " ", 3)
		if fields[0] == "main" || strings.Contains(fields[1], "/internal") {
			continue
		}
		open := func(string) (io.ReadCloser, error) { return os.Open(fields[2]) }
		p, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(fields[1])
		if err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

// features returns a line for each exported name, field and method of p.
func features(p *types.Package) (lines []string) {
	qualifier := func(other *types.Package) string {
		switch {
		case other == p:
			return ""
		case strings.Contains(other.Path(), "/internal/"):
			return other.Path()
		}
		return other.Name()
	}
	add := func(format string, args ...any) {
		lines = append(lines, strings.TrimPrefix(p.Path(), module+"/")+": "+fmt.Sprintf(format, args...))
	}
	for _, name := range p.Scope().Names() {
		object := p.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		if c, ok := object.(*types.Const); ok {
			add("%s = %s", types.ObjectString(c, qualifier), c.Val())
			continue
		}
		_, isType := object.(*types.TypeName)
		if s, ok := object.Type().Underlying().(*types.Struct); isType && ok {
			add("type %s struct", name)
			for field := range s.Fields() {
				if field.Exported() {
					add("field %s.%s %s", name, field.Name(), types.TypeString(field.Type(), qualifier))
				}
			}
		} else {
			add("%s", types.ObjectString(object, qualifier))
		}
		if named, ok := object.Type().(*types.Named); isType && ok {
			for method := range named.Methods() {
				if method.Exported() {
					add("%s", types.ObjectString(method, qualifier))
				}
			}
		}
	}
	return lines
}

func TestTheAPIIsAsRecorded(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds all packages")
	}
	var actual []string
	for _, p := range publicPackages(t) {
		actual = append(actual, features(p)...)
	}
	text, err := os.ReadFile(record)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range recorded {
		if !slices.Contains(actual, line) {
			t.Errorf("changed or gone, which breaks users' programs: %s", line)
		}
	}
	for _, line := range actual {
		if !*update && !slices.Contains(recorded, line) {
			t.Errorf("new; if it is to be kept for good, record it with -update: %s", line)
		}
		if strings.Contains(line, "/internal/") {
			t.Errorf("exposes an internal type: %s", line)
		}
	}
	if *update && !t.Failed() {
		slices.Sort(actual)
		if err := os.WriteFile(record, []byte(strings.Join(actual, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
