package learn

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// layer is a family of beliefs with one prior. Those with a cell size are grids over the ground.
// The ids are part of the saved format.
type layer struct {
	id             uint8
	priorDB, cellM float64
}

var (
	terminalOffset = layer{id: 1, priorDB: 3}
	droneOffset    = layer{id: 2, priorDB: 2}
	// bias, blockedCost and coverage are kept for each kind of link.
	bias        = layer{id: 3, priorDB: 3}
	blockedCost = layer{id: 4, priorDB: 4}
	// directSlope is in dB for each tenfold of distance.
	directSlope = layer{id: 5, priorDB: 5}
	// blockedShare corrects the environment's chance of a blocked line of sight, by elevation. It has no unit.
	blockedShare = layer{id: 6, priorDB: 0.3}
	// coverage learns the number 1 wherever reports come from. It confines the trends to that region.
	coverage = layer{id: 7, priorDB: 1, cellM: 1000}

	directFine   = layer{id: 8, priorDB: 4, cellM: 25}
	directCoarse = layer{id: 9, priorDB: 4, cellM: 100}
	groundShadow = layer{id: 10, priorDB: 3, cellM: 50}
	airShadow    = layer{id: 11, priorDB: 2.5, cellM: 120}
)

const indexBits = 27

func (l layer) key(kind Kind, index uint64) uint64 {
	return uint64(l.id)<<56 | uint64(kind)<<(2*indexBits) | index&(1<<(2*indexBits)-1)
}

func (l layer) term(kind Kind, index uint64, weight float64) term {
	return term{l.key(kind, index), weight, l.priorDB}
}

// device returns the offset of one radio, which all of its links share.
func (l layer) device(id uint64) term { return l.term(0, id, 1) }

// around appends the four grid nodes that surround a place, weighted to interpolate.
func (l layer) around(terms []term, kind Kind, at geo.Point) []term {
	column, east := split(at.EastM / l.cellM)
	row, north := split(at.NorthM / l.cellM)
	return append(terms,
		l.term(kind, cellIndex(column, row), (1-east)*(1-north)),
		l.term(kind, cellIndex(column+1, row), east*(1-north)),
		l.term(kind, cellIndex(column, row+1), (1-east)*north),
		l.term(kind, cellIndex(column+1, row+1), east*north))
}

func cellIndex(column, row int) uint64 {
	const mask = 1<<indexBits - 1
	return uint64(column&mask)<<indexBits | uint64(row&mask)
}

// split returns the whole part of x, rounded down, and the rest.
func split(x float64) (int, float64) {
	whole := math.Floor(x)
	return int(whole), x - whole
}

// hashID is 64-bit FNV-1a. It makes a belief's size independent of the id's length.
func hashID(id string) uint64 {
	h := uint64(14695981039346656037)
	for i := range len(id) {
		h = (h ^ uint64(id[i])) * 1099511628211
	}
	return h
}

func (p path) key() uint64 {
	const odd = 0x9e3779b97f4a7c15
	switch p.kind {
	case Direct:
		return p.terminal
	case Backhaul:
		return p.drone * odd
	default:
		return (p.drone*odd+p.terminal)*odd + 1
	}
}
