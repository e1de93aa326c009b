package timing

import "slices"

// A Summary says how busy the cores were and what they lost. The emulator's
// Report defines its figures.
type Summary struct {
	Dropped, Late, Overruns, Reinjected int64

	Budget, Max, Needed Cycle
	Mean, BusiestMean   float64
	BusiestCore         int
	Histogram           []Bin

	QueuePeak, QueueCore, QueueNeeded int

	Link *Link // the busiest, if there is one
}

// A Bin is an emulator.Bin.
type Bin struct{ Low, High, Count int64 }

// A Link is an emulator.Link.
type Link struct {
	Name                 string
	Packets, PeakPackets int64
	MeanLoad, PeakLoad   float64
}

// Dropped returns, for each of the Image's cores, the spikes that it has lost.
func (p *Plan) Dropped(parts []*Part) []int64 {
	dropped := make([]int64, len(p.ends))
	for _, s := range serversOf(parts) {
		dropped[s.number] += s.dropped
	}
	return dropped
}

// Summarize adds up what all the parts of a machine have counted in so many steps.
func (p *Plan) Summarize(parts []*Part, steps Step) Summary {
	r := Summary{Budget: p.budget}
	var tally histogram
	for _, part := range parts {
		tally.merge(&part.tally)
	}
	totals, serves := make([]float64, len(p.ends)), make([]bool, len(p.ends))
	for _, s := range serversOf(parts) {
		totals[s.number], serves[s.number] = float64(s.total), true
		r.addServer(s)
	}
	for i, end := range p.ends {
		if !serves[i] && steps > 0 {
			totals[i] = float64(end) * float64(steps)
			tally.add(Cycle(end), int64(steps))
			r.addSteady(Cycle(end), steps)
		}
		mean := totals[i] / float64(max(steps, 1))
		if r.Mean += mean / float64(len(totals)); mean > r.BusiestMean {
			r.BusiestCore, r.BusiestMean = i, mean
		}
	}
	r.Histogram = tally.bins()
	if fabric := parts[0].fabric; fabric != nil { // each part's has carried every packet
		fabric.report(&r, steps)
	} else if parts[0].events != nil {
		r.Link = busiestLane(parts, steps)
	}
	return r
}

// serversOf returns the servers of some parts, in the order of the Image's cores.
func serversOf(parts []*Part) []*server {
	var servers []*server
	for _, p := range parts {
		servers = append(servers, p.servers...)
	}
	slices.SortStableFunc(servers, func(a, b *server) int { return a.number - b.number })
	return servers
}

func (r *Summary) addServer(s *server) {
	r.Max, r.Needed = max(r.Max, s.most), max(r.Needed, s.neededCycles)
	r.Dropped, r.Late, r.Overruns = r.Dropped+s.dropped, r.Late+s.late, r.Overruns+s.overruns
	if r.QueueNeeded = max(r.QueueNeeded, s.neededQueue); s.peak > r.QueuePeak {
		r.QueuePeak, r.QueueCore = s.peak, s.number
	}
}

// addSteady counts a core that serves no rows, and so ends every step at one cycle.
func (r *Summary) addSteady(end Cycle, steps Step) {
	r.Max, r.Needed = max(r.Max, end), max(r.Needed, end)
	if end > r.Budget {
		r.Overruns += int64(steps)
	}
}
