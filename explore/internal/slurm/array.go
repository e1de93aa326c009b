package slurm

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spikefit/spikefit/internal/prose"
)

// An array is one submission.
//
// Its receipt is a file with the tasks' numbers in its first line, and then what
// sbatch printed. sbatch itself writes that, so that the job's id is kept even if
// this process is killed meanwhile.
type array struct {
	id, cluster string // the cluster is "" if it is the local one
	tasks       []int  // by their index in the array
	queued      []int  // the indexes that are awaited
	receipt     string
}

const (
	receiptPrefix = "array-"
	// An empty receipt is watched this long, in case its sbatch is still running.
	receiptPatience = 10 * time.Second
)

func (a *array) String() string {
	if a.cluster != "" {
		return a.id + " on " + a.cluster
	}
	return a.id
}

func (a *array) log(index int) string {
	return filepath.Join(filepath.Dir(a.receipt), fmt.Sprintf("%s_%d.log", a.id, index))
}

// forget is for an array that has left the queue.
func (a *array) forget() { os.Remove(a.receipt) }

// HasReceipts reports whether tasks that were submitted from dir may be in the queue.
func HasReceipts(dir string) bool { return len(receipts(dir)) > 0 }

func receipts(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), receiptPrefix) {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths
}

// readReceipts removes those that name no job.
func readReceipts(ctx context.Context, dir string) (arrays []*array, err error) {
	deadline := time.Now().Add(receiptPatience)
	for _, path := range receipts(dir) {
		a, err := readReceipt(path)
		for ; err != nil && time.Now().Before(deadline); a, err = readReceipt(path) {
			if err := sleep(ctx, firstPoll); err != nil {
				return nil, err
			}
		}
		if err != nil {
			os.Remove(path)
		} else {
			arrays = append(arrays, a)
		}
	}
	return arrays, nil
}

func readReceipt(path string) (*array, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	a, err := parseReceipt(string(data))
	a.receipt = path
	return a, err
}

func parseReceipt(text string) (*array, error) {
	numbers, printed, _ := strings.Cut(text, "\n")
	a := new(array)
	for number := range strings.SplitSeq(numbers, ",") {
		task, err := strconv.Atoi(number)
		if err != nil {
			return a, err
		}
		a.tasks = append(a.tasks, task)
	}
	a.id, a.cluster, _ = strings.Cut(lastLine(printed), ";")
	if _, err := strconv.ParseUint(a.id, 10, 64); err != nil {
		return a, fmt.Errorf("sbatch printed %q and no job id", strings.TrimSpace(printed))
	}
	return a, nil
}

func byCluster(arrays []*array) map[string][]*array {
	groups := map[string][]*array{}
	for _, a := range arrays {
		groups[a.cluster] = append(groups[a.cluster], a)
	}
	return groups
}

// on directs the arguments of squeue or scancel to a cluster.
func on(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + cluster}, args...)
}

func ids(arrays []*array) []string {
	list := make([]string, len(arrays))
	for i, a := range arrays {
		list[i] = a.id
	}
	return list
}

// jobs names arrays in a message.
func jobs(arrays []*array) string {
	if len(arrays) == 1 {
		return "job " + arrays[0].String()
	}
	return fmt.Sprintf("job %s and %s", arrays[0], prose.Plural(len(arrays)-1, "other"))
}

func tasks(n int) string { return prose.Plural(n, "task") }

func lastLine(s string) string {
	s = strings.TrimSpace(s)
	return s[strings.LastIndexByte(s, '\n')+1:]
}
