//go:build noasm || !(amd64 || arm64)

package kernel

func supported() []path { return []path{plain} }
