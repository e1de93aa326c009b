package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func count(s isa) {
	function("count"+s.name, "func(dst *uint16, words *uint32, n int, high *[32]uint16, used int, unsure *uint64)",
		"count"+s.name+" counts, for a multiple of 128 words, the entries of high that are below the word's",
		"high half. It sets a bit of unsure where that may not be the result of countGo.")
	dst, words, n, high, unsure := pointer("dst"), pointer("words"), argument("n"), pointer("high"), pointer("unsure")
	if s.wide() {
		bisect(dst, words, n, high, unsure)
	} else {
		scan(dst, words, n, high, unsure)
	}
	finish()
}

// bisect does a binary search in a table that fits one register.
func bisect(dst, words Mem, n Register, high, unsure Mem) {
	s := avx512
	halves := s.table("highHalves", func(i int) uint32 { return uint32(4*i+1) | uint32(4*i+3)<<16 })
	ramp := s.table("ramp", func(i int) uint32 { return uint32(2*i) | uint32(2*i+1)<<16 })
	table := s.load(high)
	strides := []uint32{16, 8, 4, 2, 1}
	var stride, probes []VecVirtual // probes[l][c] is the last entry that stride l would pass from c
	for _, by := range strides {
		index := s.constant32((by - 1) * 0x10001)
		VPADDW(ramp, index, index)
		VPERMW(table, index, index)
		stride, probes = append(stride, s.constant32(by*0x10001)), append(probes, index)
	}
	middle := s.vec()
	VPBROADCASTW(probes[0].AsX(), middle)

	const ways = 4 // searches in flight, since each is a long chain
	repeat("block", n, 32*ways, func(i Register) {
		var r, count [ways]VecVirtual
		edge, k := s.vec(), K()
		for w := range ways {
			r[w], count[w] = s.load(words.Idx(i, 4).Offset(128*w)), s.vec()
			VPERMT2W(words.Idx(i, 4).Offset(128*w+64), halves, r[w])
			VPCMPUW(U8(greater), middle, r[w], k)
			VMOVDQU16_Z(stride[0], k, count[w])
		}
		for l := 1; l < len(strides); l++ {
			for w := range ways {
				VPERMW(probes[l], count[w], edge)
				VPCMPUW(U8(greater), edge, r[w], k)
				VPADDW(stride[l], count[w], k, count[w])
			}
		}
		for w := range ways {
			s.move(count[w], dst.Idx(i, 2).Offset(64*w))
			VPERMW(table, count[w], edge)
			VPCMPUW(U8(notLess), edge, r[w], k)
			KMOVD(k, unsure.Offset(4*w))
		}
		ADDQ(U8(4*ways), unsure.Base)
	})
}

// Predicates of integer comparisons.
const (
	notLess = 5
	greater = 6
)

// scan compares with one entry after another. AVX2 compares only signed numbers,
// so both sides have their top bit flipped.
func scan(dst, words Mem, n Register, high, unsure Mem) {
	s := avx2
	used, flip := argument("used"), s.constant32(0x80008000)
	repeat("block", n, 32, func(i Register) {
		var r, count, tie [2]VecVirtual
		for h := range r {
			r[h], count[h], tie[h] = s.load(words.Idx(i, 4).Offset(64*h)), s.vec(), s.vec()
			next := s.load(words.Idx(i, 4).Offset(64*h + 32))
			VPSRLD(U8(16), r[h], r[h])
			VPSRLD(U8(16), next, next)
			VPACKUSDW(next, r[h], r[h])
			VPERMQ(U8(0xd8), r[h], r[h])
			VPXOR(flip, r[h], r[h])
			VPXOR(count[h], count[h], count[h])
			VPXOR(tie[h], tie[h], tie[h])
		}
		edge, hit := s.vec(), s.vec()
		repeat("entry", used, 1, func(k Register) {
			VPBROADCASTW(high.Idx(k, 2), edge)
			VPXOR(flip, edge, edge)
			for h := range r {
				VPCMPGTW(edge, r[h], hit)
				VPSUBW(hit, count[h], count[h])
				VPCMPEQW(edge, r[h], hit)
				VPOR(hit, tie[h], tie[h])
			}
		})
		for h := range r {
			s.move(count[h], dst.Idx(i, 2).Offset(32*h))
			VPCMPGTW(edge, r[h], hit) // beyond the last entry
			VPOR(hit, tie[h], tie[h])
		}
		mask := GP32()
		VPACKSSWB(tie[1], tie[0], hit)
		VPERMQ(U8(0xd8), hit, hit)
		VPMOVMSKB(hit, mask)
		MOVL(mask, unsure)
		ADDQ(U8(4), unsure.Base)
	})
}
