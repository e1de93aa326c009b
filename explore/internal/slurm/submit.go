package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/outdir"
)

// maxArray keeps an array within Slurm's default MaxArraySize.
const maxArray = 1000

// script is the whole batch script. Everything that varies reaches it as an
// argument, so that no name is ever read by a shell.
const script = `#!/bin/sh
# Arguments: the numbers of the array's tasks, with commas; then the command.
task=$(echo "$1" | cut -d, -f$((${SLURM_ARRAY_TASK_ID:-0} + 1)))
shift
exec "$@" "$task"
`

const scriptName = "task.sh"

// The refusals of sbatch that have a way round them.
var (
	arrayRefused  = regexp.MustCompile(`Invalid job array specification`)
	memoryRefused = regexp.MustCompile(`Memory specification can not be satisfied|Memory required by task is not available`)
	queueFull     = regexp.MustCompile(`\w*(Max|Grp)Submit\w*|temporarily unavailable`)
	// Any limit may be meant by this, unless a line before it names one.
	overPolicy = regexp.MustCompile(`^[^\n]*job submit limit`)
	// These limits count other users' jobs too.
	sharedLimit = regexp.MustCompile(`GrpSubmit|PerAccount|temporarily unavailable`)
	noAnswer    = regexp.MustCompile(`Unable to contact slurm controller|Socket timed out`)
)

// submit sends as many tasks as the cluster takes at present.
func (r *run) submit(ctx context.Context) error {
	most := maxArray
	if r.full { // spare the controller requests that it would refuse
		if most = 2 * r.freed; len(r.arrays) == 0 {
			most = max(most, 1)
		}
	}
	for r.freed = 0; ctx.Err() == nil; {
		n := min(most, cmp.Or(r.arraySize, maxArray), r.room(), len(r.unsent))
		if n <= 0 {
			return nil
		}
		err := r.sbatch(ctx, r.unsent[:n])
		if err == nil {
			r.unsent, r.alone = r.unsent[n:], false
			continue
		}
		switch text := err.Error(); {
		case lookUp(text).hopeless:
			return fmt.Errorf("%w; %s", err, lookUp(text).advice)
		case arrayRefused.MatchString(text) && !r.noArrays:
			r.arraySize, r.noArrays = max(n/2, 1), n == 1
		case memoryRefused.MatchString(text) && r.memory() != nil:
			r.notify("The cluster refuses tasks that ask for %s of memory, so they will take its default; --mem sets another size.", r.Memory)
			r.Memory = ""
		case memoryRefused.MatchString(text):
			return fmt.Errorf("%w; ask for less --mem, or for --mem 0 where the nodes declare no memory", err)
		case queueFull.MatchString(text), overPolicy.MatchString(text):
			if most = n / 2; most == 0 {
				return r.awaitRoom(ctx, err)
			}
		case noAnswer.MatchString(text) && len(r.arrays) > 0:
			return nil
		default:
			return err
		}
	}
	return ctx.Err()
}

// room returns how many more tasks MaxQueued allows.
func (r *run) room() int {
	if r.MaxQueued == 0 {
		return maxArray
	}
	room := r.MaxQueued
	for _, a := range r.arrays {
		room -= len(a.queued)
	}
	return room
}

// awaitRoom notes that the queue is full. It returns the refusal if that came
// although no job was there whose end would make room.
func (r *run) awaitRoom(ctx context.Context, refusal error) error {
	if r.alone {
		return fmt.Errorf("%w; you have no job in the queue, so check --account, --partition, --time and the QOS", refusal)
	}
	if len(r.arrays) == 0 && !sharedLimit.MatchString(refusal.Error()) {
		others, err := r.tools.output(ctx, "squeue", "--noheader", "--all", "--format=%i", "--user="+strconv.Itoa(os.Getuid()))
		r.alone = err == nil && others == ""
	}
	if !r.full {
		limit := cmp.Or(queueFull.FindString(refusal.Error()), "job submit limit")
		r.notify("The cluster allows no more jobs in the queue (%s); %s will follow as others end.", limit, tasks(len(r.unsent)))
	}
	r.full = true
	return nil
}

// sbatch submits one array. An interruption does not stop it, since a job whose
// id was never learnt could not be cancelled.
func (r *run) sbatch(ctx context.Context, numbers []int) error {
	if strings.ContainsAny(r.Dir, "\\\n") {
		return fmt.Errorf("the folder %q has a backslash or a line end, which Slurm cannot take; choose another with --out", r.Dir)
	}
	err := outdir.Replace(filepath.Join(r.Dir, scriptName), func(w io.Writer) error {
		_, err := io.WriteString(w, script)
		return err
	})
	if err != nil {
		return err
	}
	receipt, err := os.Create(filepath.Join(r.Dir, receiptPrefix+rand.Text()[:8]))
	if err != nil {
		return err
	}
	defer receipt.Close()
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ",")
	if _, err = fmt.Fprintln(receipt, list); err == nil {
		err = r.tools(context.WithoutCancel(ctx), receipt, "sbatch", r.arguments(len(numbers), list)...)
	}
	a, unread := readReceipt(receipt.Name())
	if unread != nil {
		os.Remove(receipt.Name())
		return cmp.Or(err, unread)
	}
	for i := range numbers {
		a.queued = append(a.queued, i)
	}
	r.arrays = append(r.arrays, a)
	r.notify("Slurm job %s has %s.", a, tasks(len(numbers)))
	return nil
}

func (r *run) arguments(n int, list string) []string {
	logs := "--output=" + strings.ReplaceAll(r.Dir, "%", "%%") + "/"
	shape := []string{logs + "%A_%a.log", fmt.Sprintf("--array=0-%d", n-1)}
	if r.noArrays {
		shape = []string{logs + "%j_0.log"}
	}
	return slices.Concat([]string{"--job-name=spikefit"}, r.memory(), r.Options,
		[]string{"--parsable", "--chdir=" + r.Dir}, shape, []string{filepath.Join(r.Dir, scriptName), list}, r.Command)
}
