// Package memory talks to the system about large allocations. Asking first gives a
// message where the Go runtime would end the process with a stack trace.
package memory

import "fmt"

// spare is what the runtime may well hold unused, unknown to the system.
const spare = 64 << 20

// Require fails if the system is known to refuse size more bytes.
func Require(size int) error {
	if size > spare && !Available(size) {
		return fmt.Errorf("not enough memory: about %d MiB are needed", size>>20)
	}
	return nil
}
