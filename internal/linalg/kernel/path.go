package kernel

import "slices"

// path is a set of implementations of the loops.
type path uint8

const (
	plain path = iota
	avx2
	avx512
	neon
)

var pathNames = [...]string{plain: "go", avx2: "avx2", avx512: "avx512", neon: "neon"}

// active is the path in use. Only tests change it.
var active = supported()[0]

// Name returns the name of the path in use: avx512, avx2, neon or go.
func Name() string { return pathNames[active] }

// Paths returns the names of the paths that this CPU can run, the fastest first.
func Paths() []string {
	var names []string
	for _, p := range supported() {
		names = append(names, pathNames[p])
	}
	return names
}

// Use switches to one of Paths until restore is called, and panics on any other
// name. It is for tests, and no kernel may be running meanwhile.
func Use(name string) (restore func()) {
	previous := active
	active = supported()[slices.Index(Paths(), name)]
	return func() { active = previous }
}
