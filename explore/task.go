package explore

import (
	"context"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// RunTask does one task of a job that a study has submitted to Slurm, on the
// CPUs that Slurm gave it. Its arguments are those that follow [Slurm.Command].
func RunTask(ctx context.Context, dir, task string) error {
	p, net, err := readPlan(dir)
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
	if n > 0 {
		return l.performHere(ctx, p.Trials[n-1:n])
	}
	if _, err := l.prepare(ctx, p.Trials[0].Seed); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, preparedFile), nil, 0o666)
}

func readPlan(dir string) (*plan, *network.Network, error) {
	data, err := os.ReadFile(filepath.Join(dir, planFile))
	if err != nil {
		return nil, nil, err
	}
	p := new(plan)
	if err := json.Unmarshal(data, p); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", filepath.Join(dir, planFile), err)
	}
	if p.Version != storeVersion || p.Program != program() {
		return nil, nil, fmt.Errorf("the job in %s was submitted by another version of spikefit; submit it again", dir)
	}
	f, err := os.Open(filepath.Join(dir, networkFile))
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	var packed packedNetwork
	if err := gob.NewDecoder(f).Decode(&packed); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", f.Name(), err)
	}
	net := packed.unpack()
	if net.Fingerprint() != p.Fingerprint {
		return nil, nil, fmt.Errorf("%s is not the network that was submitted; submit the job again", f.Name())
	}
	return p, net, nil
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
