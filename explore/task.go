package explore

import (
	"context"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// The files in a job's folder, beside those of package slurm.
const (
	planFile     = "plan.json"
	networkFile  = "network.gob"
	preparedFile = "prepared" // by which the golden task says that it has finished
)

const goldenTask = 0

// A plan is what the tasks of a job need. Beside it lies the network, so that
// they read none of the user's files, which may change while they wait.
type plan struct {
	Version     int     `json:"version"`
	Program     string  `json:"program"`     // the version that the keys stand for
	Fingerprint string  `json:"fingerprint"` // of the network
	Seeds       int     `json:"seeds"`
	ToleranceMs float64 `json:"tolerance_ms"`
	// Task 0 prepares the golden runs, and task n does Trials[n-1].
	Trials []trial `json:"trials"`
}

func program() string { return moduleVersion() + " " + validate.Revision }

// tasksFor returns the tasks that do any of trials.
func (p *plan) tasksFor(trials []trial) (tasks []int) {
	wanted := make(map[string]bool, len(trials))
	for _, t := range trials {
		wanted[t.Key] = true
	}
	for i, t := range p.Trials {
		if wanted[t.Key] {
			tasks = append(tasks, i+1)
		}
	}
	return tasks
}

// RunTask does one task of a job that a study has submitted to Slurm, on the
// CPUs that Slurm gave it. Its arguments are those that follow [Slurm.Command].
func RunTask(ctx context.Context, dir, task string) error {
	p, err := readPlan(dir)
	if err != nil {
		return err
	}
	net, err := p.readNetwork(dir)
	if err != nil {
		return err
	}
	n, err := strconv.Atoi(task)
	if err != nil || n < 0 || n > len(p.Trials) || len(p.Trials) == 0 {
		return fmt.Errorf("the job in %s has no task %q", dir, task)
	}
	threads, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")) // 0, for all, if it is not set
	l := newLab(Study{
		Network: net, Dir: filepath.Dir(dir),
		Options: validate.Options{Seeds: p.Seeds, ToleranceMs: p.ToleranceMs, Threads: threads},
	}, nil)
	if n != goldenTask {
		return l.performHere(ctx, p.Trials[n-1:n])
	}
	if _, err := l.prepare(ctx, p.Trials[0].Seed); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, preparedFile), nil, 0o666)
}

// writePlan writes the plan last, so that a folder with one is complete.
func (l *lab) writePlan(dir string, trials []trial) (*plan, error) {
	err := outdir.Replace(filepath.Join(dir, networkFile), func(w io.Writer) error { return gob.NewEncoder(w).Encode(pack(l.Network)) })
	if err != nil {
		return nil, err
	}
	p := &plan{storeVersion, program(), l.fingerprint, l.Options.Seeds, l.Options.ToleranceMs, trials}
	return p, outdir.Replace(filepath.Join(dir, planFile), outdir.JSON(p))
}

func readPlan(dir string) (*plan, error) {
	data, err := os.ReadFile(filepath.Join(dir, planFile))
	if err != nil {
		return nil, err
	}
	p := new(plan)
	if err := json.Unmarshal(data, p); err != nil {
		return nil, fmt.Errorf("%s: %w", filepath.Join(dir, planFile), err)
	}
	if p.Version != storeVersion || p.Program != program() {
		return nil, fmt.Errorf("the job in %s was submitted by another version of spikefit; submit it again", dir)
	}
	return p, nil
}

func (p *plan) readNetwork(dir string) (*network.Network, error) {
	f, err := os.Open(filepath.Join(dir, networkFile))
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var packed packedNetwork
	if err := gob.NewDecoder(f).Decode(&packed); err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name(), err)
	}
	net := packed.unpack()
	if net.Fingerprint() != p.Fingerprint {
		return nil, fmt.Errorf("%s is not the network that was submitted; submit the job again", f.Name())
	}
	return net, nil
}

// A packedNetwork survives gob, which drops the sign of a field that is zero. A
// listed weight of -0 is an inhibitory synapse.
type packedNetwork struct {
	Network  *network.Network
	Negative [][2]int // projection and synapse of each such weight
}

func pack(net *network.Network) packedNetwork {
	packed := packedNetwork{Network: net}
	for i, p := range net.Projections {
		for j, c := range p.List {
			if c.Weight == 0 && math.Signbit(c.Weight) {
				packed.Negative = append(packed.Negative, [2]int{i, j})
			}
		}
	}
	return packed
}

func (p packedNetwork) unpack() *network.Network {
	for _, at := range p.Negative {
		p.Network.Projections[at[0]].List[at[1]].Weight = math.Copysign(0, -1)
	}
	return p.Network
}
