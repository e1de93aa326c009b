package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spikefit/spikefit/explore"
)

// interruptible returns a context that ends with Ctrl-C, SIGTERM, or the closing
// of the terminal.
func interruptible() (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(context.Background())
	hangUps := make(chan os.Signal, 1)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(hangUps, syscall.SIGHUP)
	}
	go func() {
		select {
		case <-hangUps:
			cancel(explore.ErrDetached) // a lost connection must not cost a place in Slurm's queue
		case <-ctx.Done():
		}
	}()
	interrupted, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	// A second Ctrl-C ends the process at once. A second SIGHUP must not, since
	// both the shell and the kernel send one.
	context.AfterFunc(interrupted, stop)
	return interrupted, func() {
		cancel(nil)
		signal.Stop(hangUps)
	}
}
