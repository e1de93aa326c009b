package timing

// traffic turns spikes into packets, and does the work of the delay cores.
type traffic struct {
	plan    *Plan
	waiting [][]uint32 // keys to send again, by step modulo its length
	packets []Packet
}

func newTraffic(p *Plan) traffic {
	path := &p.img.Datapath
	return traffic{plan: p, waiting: make([][]uint32, (path.Stages-1)<<path.DelayBits+1)}
}

// send returns the packets of a step: the fresh spikes, and then those that
// have waited. They are valid until the next call.
func (t *traffic) send(step Step, spikes []uint32) []Packet {
	t.packets = t.packets[:0]
	for _, id := range spikes {
		t.packets = append(t.packets, t.plan.Packet(id))
		for stage, stages := 1, t.plan.senders[id].stages; stages != 0; stage, stages = stage+1, stages>>1 {
			if stages&1 != 0 {
				slot := &t.waiting[(step+Step(stage)<<t.plan.img.Datapath.DelayBits)%Step(len(t.waiting))]
				*slot = append(*slot, uint32(stage*len(t.plan.senders))+id)
			}
		}
	}
	slot := &t.waiting[step%Step(len(t.waiting))]
	for _, key := range *slot {
		t.packets = append(t.packets, t.plan.Packet(key))
	}
	*slot = (*slot)[:0]
	return t.packets
}
