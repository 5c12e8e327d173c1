package record

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io/fs"
	"iter"
	"os"
	"slices"
	"sort"
	"strconv"
)

// Series is one file of lines in order of time. It holds one block in memory, and passes over what is damaged.
type Series[T any] struct {
	file    *os.File
	blocks  []block
	damaged bool

	zip    gzip.Reader
	cached int
	lines  [][]byte
}

func (s *Series[T]) open(path string) error {
	s.cached = -1
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	s.file = file
	info, err := file.Stat()
	if err == nil {
		s.blocks, s.damaged = index(file, info.Size())
	}
	return err
}

func (s *Series[T]) close() {
	if s.file != nil {
		_ = s.file.Close() // it was only read
	}
}

func (s *Series[T]) isDamaged() bool { return s.damaged }

func (s *Series[T]) block(i int) [][]byte {
	if s.cached != i {
		s.cached = i
		s.lines = unpack(&s.zip, s.file, s.blocks[i])
		s.damaged = s.damaged || s.lines == nil
	}
	return s.lines
}

func (s *Series[T]) decode(line []byte) (value T, ok bool) {
	ok = json.Unmarshal(line, &value) == nil
	s.damaged = s.damaged || !ok
	return value, ok
}

// All yields every line, oldest first.
func (s *Series[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := range s.blocks {
			for _, line := range s.block(i) {
				if value, ok := s.decode(line); ok && !yield(value) {
					return
				}
			}
		}
	}
}

// Back yields the lines up to and including atS, newest first.
func (s *Series[T]) Back(atS float64) iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := sort.Search(len(s.blocks), func(i int) bool { return s.blocks[i].firstS > atS }) - 1; i >= 0; i-- {
			for _, line := range slices.Backward(s.block(i)) {
				if stampOf(line) > atS {
					continue
				}
				if value, ok := s.decode(line); ok && !yield(value) {
					return
				}
			}
		}
	}
}

// At returns the newest line up to and including atS.
func (s *Series[T]) At(atS float64) (value T, found bool) {
	for value := range s.Back(atS) {
		return value, true
	}
	return value, false
}

// First returns the oldest line.
func (s *Series[T]) First() (value T, found bool) {
	for value := range s.All() {
		return value, true
	}
	return value, false
}

// stampOf reads a line's time without decoding the rest.
func stampOf(line []byte) float64 {
	number, _, _ := bytes.Cut(bytes.TrimPrefix(line, []byte(`{"t":`)), []byte(","))
	atS, _ := strconv.ParseFloat(string(number), 64)
	return atS
}
