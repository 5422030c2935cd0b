//go:build !linux

package memory

// Available reports true, since only Linux is asked.
func Available(int) bool { return true }
