// Spikefit tells whether a spiking network fits a chip, whether it still
// behaves there, and what to load into the chip's memories.
//
// Run "spikefit --help", or read docs/commands.md.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/validate"
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

// The exit codes.
const (
	exitOK           = 0
	exitFail         = 1 // fails, does not fit, or does not verify
	exitError        = 2 // bad input, or an error
	exitInconclusive = 3
	exitInterrupted  = 130
)

// An exitStatus is returned by a command that has printed its result and only
// needs to set the exit code.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// A failure is an error that is an answer, such as "does not verify", and not
// a fault in the input. It is printed, and exits with exitFail.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// run executes a command line and returns its exit code.
func run(args []string, stdout, stderr io.Writer) int {
	ctx, stop := interruptible()
	defer stop()

	a := &app{args: args, stdout: stdout, stderr: stderr}
	root := newRootCommand(a)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil for os.Args
	cmd, err := root.ExecuteContextC(ctx)

	var status exitStatus
	switch {
	case err == nil:
		return exitOK
	case errors.As(err, &status):
		return int(status)
	case ctx.Err() != nil:
		a.fail(cmd, errors.New("interrupted"))
		return exitInterrupted
	}
	a.fail(cmd, err)
	if errors.As(err, new(failure)) || errors.As(err, new(*hw.FitError)) {
		return exitFail
	}
	return exitError
}

// statusOf returns what a command returns for a verdict. A design that is refused
// for not being sound fails whatever that is.
func statusOf(v validate.Verdict, refused bool) error {
	switch {
	case refused, v == validate.Fail:
		return exitStatus(exitFail)
	case v == validate.Pass:
		return nil
	}
	return exitStatus(exitInconclusive)
}
