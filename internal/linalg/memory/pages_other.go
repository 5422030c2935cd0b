//go:build !linux

package memory

// PreferHugePages does nothing, since only Linux takes the hint.
func PreferHugePages([]byte) {}
