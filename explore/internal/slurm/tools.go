package slurm

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

// Available reports whether Slurm's commands can be found.
func Available() error {
	for _, tool := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("%s is not on the PATH; run this on a cluster's login node, or leave out --slurm", tool)
		}
	}
	return nil
}

// tools runs one of Slurm's commands. Its error quotes the command's complaint.
type tools func(ctx context.Context, stdout io.Writer, name string, args ...string) error

func (t tools) output(ctx context.Context, name string, args ...string) (string, error) {
	var out strings.Builder
	err := t(ctx, &out, name, args...)
	return strings.TrimSpace(out.String()), err
}

// meddling matches the variables that would hide tasks from squeue, spare them
// from scancel, hold up sbatch, or make a plain job pass for a task of an array.
var meddling = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SBATCH_WAIT=|SBATCH_ARRAY_INX=|SLURM_ARRAY_)`)

func execute(ctx context.Context, stdout io.Writer, name string, args ...string) error {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = slices.DeleteFunc(os.Environ(), meddling.MatchString), stdout, &stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return nil
}
