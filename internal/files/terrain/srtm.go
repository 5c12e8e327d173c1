package terrain

import (
	"archive/zip"
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
)

const srtmVoid = -32768

var tileCorner = regexp.MustCompile(`(?i)([NS])(\d\d)_?([EW])(\d\d\d)`)

// tileName returns the name of the SRTM tile that holds p.
func tileName(p geo.Position) string {
	part := func(deg float64, digits int, positive, negative string) string {
		if deg < 0 {
			return fmt.Sprintf("%s%0*.0f", negative, digits, -math.Floor(deg))
		}
		return fmt.Sprintf("%s%0*.0f", positive, digits, math.Floor(deg))
	}
	return part(p.LatDeg, 2, "N", "S") + part(p.LonDeg, 3, "E", "W") + ".hgt"
}

func openHGT(file *io.SectionReader, path string) (*raster, error) {
	if !strings.EqualFold(filepath.Ext(path), ".gz") {
		return newTile(filepath.Base(path), file.Size(), func() (io.Reader, error) { return file, nil })
	}
	var size [4]byte // gzip ends with the unpacked size
	if _, err := file.ReadAt(size[:], max(0, file.Size()-4)); err != nil {
		return nil, damaged(err)
	}
	return newTile(filepath.Base(path), int64(binary.LittleEndian.Uint32(size[:])), func() (io.Reader, error) { return gzip.NewReader(file) })
}

func openZippedHGT(file *io.SectionReader, path string) (*raster, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, damaged(err)
	}
	var tiles []*zip.File
	for _, packed := range archive.File {
		if strings.EqualFold(filepath.Ext(packed.Name), ".hgt") && !strings.HasPrefix(packed.Name, "__MACOSX/") {
			tiles = append(tiles, packed)
		}
	}
	if len(tiles) != 1 {
		return nil, fmt.Errorf("a zip archive must hold one .hgt tile, and this has %d; unpack it", len(tiles))
	}
	name := filepath.Base(tiles[0].Name) + " " + filepath.Base(path)
	return newTile(name, int64(tiles[0].UncompressedSize64), func() (io.Reader, error) { return tiles[0].Open() })
}

// newTile places a tile by its name, which gives the centre of its south-west pixel.
func newTile(name string, size int64, open func() (io.Reader, error)) (*raster, error) {
	match := tileCorner.FindStringSubmatch(strings.ToUpper(name))
	if match == nil {
		return nil, errors.New("an SRTM tile is placed by its name, which must be like N42E001.hgt")
	}
	signs := map[string]float64{"N": 1, "S": -1, "E": 1, "W": -1}
	south, _ := strconv.ParseFloat(match[2], 64)
	west, _ := strconv.ParseFloat(match[4], 64)
	side := map[int64]int{2 * 1201 * 1201: 1201, 2 * 3601 * 3601: 3601}[size]
	if side == 0 {
		return nil, fmt.Errorf("damaged: %d bytes are neither 1201 nor 3601 heights square, as an SRTM tile is", size)
	}
	pixelDeg := 1 / float64(side-1)
	fill := func(w *window) error {
		data, err := open()
		if err == nil {
			err = readTile(bufio.NewReaderSize(data, 1<<16), w)
		}
		if err != nil {
			return damaged(err)
		}
		return nil
	}
	return &raster{
		columns: side, rows: side, across: xy{pixelDeg, 0}, down: xy{0, -pixelDeg}, fill: fill,
		corner: xy{signs[match[3]]*west - pixelDeg/2, signs[match[1]]*south + 1 + pixelDeg/2},
	}, nil
}

// readTile reads to the end, where an archive checks its sum.
func readTile(data *bufio.Reader, w *window) error {
	line := make([]byte, 2*w.columns)
	for row := range w.rows {
		if _, err := io.ReadFull(data, line); err != nil {
			return err
		}
		s := w.span(row)
		for i := range s.values {
			if heightM := int16(binary.BigEndian.Uint16(line[2*(s.first+i):])); heightM != srtmVoid {
				s.values[i] = float32(heightM)
			}
		}
	}
	_, err := data.ReadByte()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err == nil:
		return errors.New("more data follows the tile")
	}
	return err
}
