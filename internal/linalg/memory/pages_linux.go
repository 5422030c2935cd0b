package memory

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// PreferHugePages spares a large array most of its page faults when it is
// filled, and its TLB misses when it is read. It must span at least a page.
func PreferHugePages(array []byte) {
	toBoundary := -uintptr(unsafe.Pointer(&array[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(array[toBoundary:], unix.MADV_HUGEPAGE) // Only a hint: small pages work too.
}
