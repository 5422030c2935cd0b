//go:build mpi

package mpi

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"sync"
	"syscall"

	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// Launched reports whether mpirun or a batch system started this process as a rank.
func Launched() bool {
	return slices.ContainsFunc([]string{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}, func(name string) bool {
		return os.Getenv(name) != ""
	})
}

// Job is this process's view of the ranks.
type Job struct {
	world

	// turn is held by rank 0 from giving an order until it is carried out.
	turn sync.Mutex

	// outOfStep is set while an order is under way, so it stays set if one panics.
	outOfStep bool

	wire     [orderLength]float64
	matrices []*matrix
	pools    map[int]*parallel.Pool // of a serving rank, by threads
}

// failure is the exit code of a job that breaks down.
const failure = 1

// Run starts MPI, calls lead on rank 0 while the other ranks serve it, and returns
// this rank's exit code. A process may call it once, from its main goroutine.
func Run(stderr io.Writer, lead func(*Job) int) (code int) {
	runtime.LockOSThread() // MPI must end on the thread that started it.
	defer runtime.UnlockOSThread()
	w, threaded := startWorld()
	j := &Job{world: w, pools: map[int]*parallel.Pool{}}
	abort := func(cause any) {
		fmt.Fprintf(stderr, "extragrad: rank %d: %v\n", j.rank, cause)
		j.abort(failure)
	}
	defer func() {
		if cause := recover(); cause != nil {
			abort(cause)
		}
	}()
	if !threaded && j.rank == 0 {
		abort("this MPI library lacks MPI_THREAD_SERIALIZED")
	}
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(min(runtime.GOMAXPROCS(0), j.share))
	}
	if j.rank == 0 {
		code = lead(j)
		j.command(order{task: taskStop}, func() {})
	} else {
		// A batch system signals every rank, and rank 0 needs the others to finish its answer.
		signal.Ignore(os.Interrupt, syscall.SIGTERM)
		j.serve()
	}
	j.finish()
	return code
}

// Ranks returns the number of ranks.
func (j *Job) Ranks() int { return j.size }

// command gives the other ranks an order, and does rank 0's own part of it.
func (j *Job) command(o order, own func()) {
	j.turn.Lock()
	defer j.turn.Unlock()
	if j.outOfStep {
		j.abort(failure)
	}
	j.outOfStep, j.wire = true, o.encode()
	j.awaitOrder(j.wire[:])
	own()
	j.outOfStep = false
}

// serve carries out orders until it is told to stop.
func (j *Job) serve() {
	for {
		j.awaitOrder(j.wire[:])
		switch o := decode(j.wire); o.task {
		case taskStop:
			for _, pool := range j.pools {
				pool.Close()
			}
			return
		case taskOpen:
			_, _ = j.open(request{}) // Rank 0 has the same error, and reports it.
		case taskEntry:
			j.matrices[o.matrix].entry(o)
		default:
			if j.pools[o.threads] == nil {
				j.pools[o.threads] = parallel.New(o.threads)
			}
			j.matrices[o.matrix].serve(o, j.pools[o.threads])
		}
	}
}
