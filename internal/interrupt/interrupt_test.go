package interrupt

import (
	"context"
	"errors"
	"io"
	"testing"
)

func TestRunReturnsTheResult(t *testing.T) {
	if n, err := Run(t.Context(), func() (int, error) { return 7, io.EOF }); n != 7 || !errors.Is(err, io.EOF) {
		t.Errorf("got %d, %v", n, err)
	}
}

func TestRunLeavesWorkThatBlocks(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan int)
	defer close(release)
	_, err := Run(ctx, func() (int, error) {
		cancel()
		return <-release, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
