package record

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// sample is four blocks with two lines each, at 0 to 7 s, and where each block ends.
func sample() (data []byte, ends []int) {
	var packer Packer
	for i := 0; i < 8; i += 2 {
		data = append(data, packer.Pack(fmt.Appendf(nil, "{\"t\":%d,\"topic\":\"a\"}\n{\"t\":%d,\"topic\":\"b\"}\n", i, i+1), float64(i))...)
		ends = append(ends, len(data))
	}
	return data, ends
}

func seriesOf(t *testing.T, path string, data []byte) *Series[Message] {
	t.Helper()
	s := new(Series[Message])
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := s.open(path); err != nil {
		t.Fatal(err)
	}
	return s
}

func timesOf(s *Series[Message]) (times []float64) {
	defer s.close()
	for m := range s.All() {
		times = append(times, m.AtS)
	}
	return times
}

var allTimes = []float64{0, 1, 2, 3, 4, 5, 6, 7}

func TestACutAtAnyByteKeepsEveryWholeBlock(t *testing.T) {
	data, ends := sample()
	path := filepath.Join(t.TempDir(), "f")
	for size := range len(data) + 1 {
		whole, clean := slices.BinarySearch(ends, size)
		if clean {
			whole++
		}
		s := seriesOf(t, path, data[:size])
		if got := timesOf(s); !slices.Equal(got, allTimes[:2*whole]) || s.damaged != (!clean && size > 0) {
			t.Errorf("cut at %d of %v: lines %v, damaged %v", size, ends, got, s.damaged)
		}
	}
}

func TestABadByteAnywhereCostsOneBlockAtMost(t *testing.T) {
	data, ends := sample()
	path := filepath.Join(t.TempDir(), "f")
	for at := range data {
		for _, flip := range []byte{0x01, 0x40, 0xff} {
			bad := bytes.Clone(data)
			bad[at] ^= flip
			hit, _ := slices.BinarySearch(ends, at+1)
			s := seriesOf(t, path, bad)
			got := timesOf(s)
			if !slices.Equal(got, allTimes) && (!s.damaged || !slices.Equal(got, slices.Delete(slices.Clone(allTimes), 2*hit, 2*hit+2))) {
				t.Errorf("byte %d of %v flipped by %#x: lines %v, damaged %v", at, ends, flip, got, s.damaged)
			}
		}
	}
}

func TestZerosFromAPowerCutArePassedOver(t *testing.T) {
	data, ends := sample()
	zeros := make([]byte, 100_000)
	s := seriesOf(t, filepath.Join(t.TempDir(), "f"), slices.Concat(data[:ends[1]], zeros, data[ends[1]:], zeros))
	if got := timesOf(s); !slices.Equal(got, allTimes) || !s.damaged {
		t.Errorf("lines %v, damaged %v", got, s.damaged)
	}
}

func TestAtFindsTheNewestLineUpToATime(t *testing.T) {
	data, _ := sample()
	s := seriesOf(t, filepath.Join(t.TempDir(), "f"), data)
	defer s.close()
	for atS, want := range map[float64]float64{0: 0, 0.999: 0, 1: 1, 3.5: 3, 4: 4, 99: 7} {
		if m, found := s.At(atS); !found || m.AtS != want {
			t.Errorf("At(%v) is %v (%v), want %v", atS, m.AtS, found, want)
		}
	}
	if _, found := s.At(-1); found {
		t.Error("there is a line before the first")
	}
}
