package main

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"os"
	"slices"
	"strings"
)

// writeDispatch writes, for each architecture, the functions that call the active path.
func writeDispatch(loops []loop) error {
	neon, err := os.ReadFile("neon_arm64.s")
	if err != nil {
		return err
	}
	return errors.Join(
		writeSwitches("amd64", "!noasm", loops, func(variant) []string { return []string{avx512.path, avx2.path} }),
		writeSwitches("arm64", "!noasm", loops, func(v variant) []string {
			if bytes.Contains(neon, []byte("TEXT ·"+v.symbol("neon")+"(")) {
				return []string{"neon"}
			}
			return nil
		}),
		writeSwitches("other", "noasm || !(amd64 || arm64)", loops, func(variant) []string { return nil }),
	)
}

func writeSwitches(arch, constraint string, loops []loop, paths func(variant) []string) error {
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s//go:build %s\n\npackage kernel\n", header, constraint)
	for _, l := range loops {
		var cases, declarations string
		for _, v := range l.variants() {
			for _, path := range paths(v) {
				cases += v.switchCase(path)
				declarations += fmt.Sprintf("\n//go:noescape\nfunc %s%s\n", v.symbol(path), v.signature)
			}
		}
		body := l.call(l.name+"Go", l.params)
		if cases != "" {
			body = fmt.Sprintf("\nswitch {\n%sdefault:\n%s\n}\n", cases, body)
		}
		typeParams := ""
		if l.generic {
			typeParams = "[T Float]"
		}
		fmt.Fprintf(&out, "\nfunc %s%s%s { %s }\n%s", l.name, typeParams, l.signature, body, declarations)
	}
	text, err := format.Source(out.Bytes())
	if err != nil {
		return err
	}
	return os.WriteFile("dispatch_"+arch+".go", text, 0o644)
}

// switchCase calls the variant on a path. The matrix of a generic loop is named a.
func (v variant) switchCase(path string) string {
	condition, args := "active == "+path, slices.Clone(v.params)
	if v.generic {
		storage := "float64"
		if v.single {
			storage = "float32"
		}
		condition += " && is[" + storage + ", T]()"
		args[slices.Index(args, "a")] = "as[" + storage + "](a)"
	}
	return fmt.Sprintf("case %s:\n%s\n", condition, v.call(v.symbol(path), args))
}

func (l loop) call(name string, args []string) string {
	call := name + "(" + strings.Join(args, ", ") + ")"
	if l.returns {
		return "return " + call
	}
	return call
}
