package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
)

// loop is the declaration of a twin.
type loop struct {
	name      string // Without the suffix Go.
	signature string // Parameters and results.
	params    []string
	generic   bool // Over the type T in which a matrix is stored.
	returns   bool
}

// variant is a loop for one type of storage.
type variant struct {
	loop
	single bool
}

func (l loop) variants() []variant {
	if !l.generic {
		return []variant{{loop: l}}
	}
	single, double := l, l
	single.name, single.signature = l.name+"Single", strings.ReplaceAll(l.signature, "[]T", "[]float32")
	double.signature = strings.ReplaceAll(l.signature, "[]T", "[]float64")
	return []variant{{single, true}, {double, false}}
}

func (v variant) symbol(path string) string { return v.name + strings.ToUpper(path) }

func readTwins() ([]loop, error) {
	var loops []loop
	for _, path := range []string{"twin_vector.go", "twin_matrix.go", "twin_product.go", "twin_sparse.go"} {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return nil, err
		}
		for _, decl := range file.Decls {
			twin, ok := decl.(*ast.FuncDecl)
			if !ok || !strings.HasSuffix(twin.Name.Name, "Go") {
				continue
			}
			l := loopOf(twin)
			if bodies[l.name] == nil {
				return nil, fmt.Errorf("%s: the generator has no body for %s", path, twin.Name)
			}
			loops = append(loops, l)
		}
	}
	return loops, nil
}

func loopOf(twin *ast.FuncDecl) loop {
	l := loop{
		name:      strings.TrimSuffix(twin.Name.Name, "Go"),
		signature: strings.TrimPrefix(types.ExprString(twin.Type), "func"),
		generic:   twin.Type.TypeParams != nil,
		returns:   twin.Type.Results != nil,
	}
	for _, field := range twin.Type.Params.List {
		for _, name := range field.Names {
			l.params = append(l.params, name.Name)
		}
	}
	return l
}
