//go:build !noasm

package kernel

// supported needs no test of the CPU: Go requires NEON on arm64.
func supported() []path { return []path{neon, plain} }
