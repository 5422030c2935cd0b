package memory

import "golang.org/x/sys/unix"

// Available reports whether the kernel would map size more bytes, with room for
// the runtime to round them up to its arenas.
func Available(size int) bool {
	const arena = 64 << 20
	probe, err := unix.Mmap(-1, 0, size+arena, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	return err == nil && unix.Munmap(probe) == nil
}
