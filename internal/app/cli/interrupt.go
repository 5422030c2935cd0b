package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// repeatGrace is how long further signals count as the first: timeout(1) and
// batch systems signal a process and then its group.
const repeatGrace = time.Second

// interruptible returns a context that Ctrl-C or SIGTERM cancels, so that the
// best point can be printed and saved. A later signal ends the process.
func interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() { time.AfterFunc(repeatGrace, stop) })
	return ctx, stop
}
