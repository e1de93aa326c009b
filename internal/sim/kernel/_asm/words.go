package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func words(s isa) {
	// A round depends on the one before, so a single vector of counters would leave
	// most of the CPU idle. As many are in flight as the registers allow.
	ways, lanes := s.bytes/8, s.bytes/4
	function("words"+s.name, "func(dst *uint32, n int, schedule *[8]uint32, pair uint32)",
		"words"+s.name+" is wordsGo for a multiple of "+strconv.Itoa(2*ways*lanes)+" words, given the keySchedule.")
	dst, n, schedule := pointer("dst"), argument("n"), pointer("schedule")

	// Unpacking pairs up x and y within each 128 bits. The counters are dealt out
	// so that this leaves the words in order.
	counter := s.table("counterOrder", func(i int) uint32 { return uint32(i/4*2 + i%2 + i/2%2*lanes/2) })
	VPADDD(s.spread32(Load(Param("pair"), GP32())), counter, counter)
	stride := s.constant32(uint32(lanes))
	key := func(i int) VecVirtual {
		v := s.vec()
		VPBROADCASTD(schedule.Offset(4*i), v)
		return v
	}
	VPADDD(key(0), counter, counter)

	repeat("block", n, 2*ways*lanes, func(i Register) {
		x, y := make([]VecVirtual, ways), make([]VecVirtual, ways)
		for w := range ways {
			x[w], y[w] = s.vec(), key(1)
			s.move(counter, x[w])
			VPADDD(stride, counter, counter)
		}
		for r, rotation := range []int{13, 15, 26, 6, 17, 29, 16, 24, 13, 15, 26, 6, 17} {
			if r > 0 && r%4 == 0 {
				kx, ky := key(r/2), key(r/2+1)
				for w := range ways {
					VPADDD(kx, x[w], x[w])
					VPADDD(ky, y[w], y[w])
				}
			}
			for w := range ways {
				VPADDD(y[w], x[w], x[w])
				s.rotate(rotation, y[w])
				s.xor(x[w], y[w], y[w])
			}
		}
		for w := range ways {
			low := s.vec()
			VPUNPCKLDQ(y[w], x[w], low)
			VPUNPCKHDQ(y[w], x[w], y[w])
			s.move(low, dst.Idx(i, 4).Offset(2*w*s.bytes))
			s.move(y[w], dst.Idx(i, 4).Offset((2*w+1)*s.bytes))
		}
	})
	finish()
}

func (s isa) rotate(by int, v VecVirtual) {
	if s.wide() {
		VPROLD(U8(by), v, v)
		return
	}
	low := s.vec()
	VPSRLD(U8(32-by), v, low)
	VPSLLD(U8(by), v, v)
	VPOR(low, v, v)
}
