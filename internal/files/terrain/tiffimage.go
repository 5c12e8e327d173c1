package terrain

import (
	"bufio"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"

	"golang.org/x/image/tiff/lzw"
)

const (
	uncompressed = 1
	lzwCoded     = 5
	deflated     = 8
	oldDeflated  = 32946

	noPredictor    = 1
	differenced    = 2
	floatPredictor = 3

	unsignedSamples = 1
	signedSamples   = 2
	floatSamples    = 3

	// maxUnpackedMB bounds the time that a file of few, vast strips can take.
	maxUnpackedMB  = 1024
	lzwReadersKept = 200
	translateHint  = "`gdal_translate -b 1 -co COMPRESS=DEFLATE -co TILED=YES FILE out.tif` converts it"
)

var otherCompressions = map[int]string{7: "JPEG", 32773: "PackBits", 34887: "LERC", 34925: "LZMA", 50000: "Zstandard", 50001: "WebP"}

// tiffImage is one band in blocks, which are tiles or strips.
type tiffImage struct {
	tiffFile
	columns, rows           int
	blockColumns, blockRows int
	offsets, lengths        []float64
	compression, predictor  int
	format, sampleBytes     int
	noData, scaleM, offsetM float64
}

func newTIFFImage(d *directory) (*tiffImage, error) {
	columns, rows := d.number(tagWidth, 0), d.number(tagHeight, 0)
	blockColumns, blockRows := columns, min(rows, d.number(tagRowsPerStrip, rows))
	image := &tiffImage{
		tiffFile: d.tiffFile, offsets: d.numbers(tagStripOffsets), lengths: d.numbers(tagStripBytes),
		compression: int(d.number(tagCompression, uncompressed)), predictor: int(d.number(tagPredictor, noPredictor)),
		format: int(d.number(tagSampleFormat, unsignedSamples)),
	}
	if d.entries[tagTileWidth] != nil {
		blockColumns, blockRows = d.number(tagTileWidth, 0), d.number(tagTileHeight, 0)
		image.offsets, image.lengths = d.numbers(tagTileOffsets), d.numbers(tagTileBytes)
	}
	if err := cmp.Or(checkSize(columns, rows), checkSize(blockColumns, blockRows), image.takeCoding(d)); err != nil {
		return nil, err
	}
	image.columns, image.rows = int(columns), int(rows)
	image.blockColumns, image.blockRows = int(blockColumns), int(blockRows)
	blocks := math.Ceil(columns/blockColumns) * math.Ceil(rows/blockRows)
	if float64(len(image.offsets)) != blocks || len(image.lengths) != len(image.offsets) {
		return nil, fmt.Errorf("damaged: it lists %d blocks of pixels and should have %.0f", len(image.offsets), blocks)
	}
	for i, offset := range image.offsets {
		if !(offset >= 0 && image.lengths[i] >= 0 && offset+image.lengths[i] <= float64(d.Size())) {
			return nil, damaged(io.ErrUnexpectedEOF)
		}
	}
	return image, nil
}

func (image *tiffImage) takeCoding(d *directory) error {
	const blackIsZero = 1
	bits := d.number(tagBitsPerSample, 1)
	image.sampleBytes = int(bits / 8)
	whole := (image.format == unsignedSamples || image.format == signedSamples) && (bits == 8 || bits == 16 || bits == 32)
	floating := image.format == floatSamples && (bits == 32 || bits == 64)
	switch c := image.compression; {
	case d.number(tagSamplesPerPixel, 1) != 1 || d.number(tagPhotometric, blackIsZero) > blackIsZero:
		return errors.New("it has colours or several bands, so it may be a picture; if its first band is heights, " + translateHint)
	case !whole && !floating:
		return fmt.Errorf("its values of %g bits in format %d cannot be read; `gdal_translate -ot Float32 FILE out.tif` converts it", bits, image.format)
	case c != uncompressed && c != lzwCoded && c != deflated && c != oldDeflated:
		return fmt.Errorf("its compression, %s, cannot be read; %s", cmp.Or(otherCompressions[c], fmt.Sprint("number ", c)), translateHint)
	case image.predictor < noPredictor || image.predictor > floatPredictor || image.predictor == floatPredictor && !floating:
		return fmt.Errorf("its predictor, number %d, cannot be read; %s", image.predictor, translateHint)
	case d.number(tagOrientation, 1) != 1:
		return errors.New("its rows are stored turned or mirrored; " + translateHint)
	case c == uncompressed:
		image.predictor = noPredictor // a predictor is part of the compression
	}
	return nil
}

// neededBlocks lists the blocks under a window, in order.
func (image *tiffImage) neededBlocks(w *window) (blocks []int) {
	across := (image.columns + image.blockColumns - 1) / image.blockColumns
	needed := make([]bool, len(image.offsets))
	for i, s := range w.spans {
		for column := s.first / image.blockColumns; column*image.blockColumns < s.end; column++ {
			needed[(w.firstRow+i)/image.blockRows*across+column] = true
		}
	}
	for block := range needed {
		if needed[block] {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

func (image *tiffImage) fill(w *window) error {
	blocks := image.neededBlocks(w)
	if float64(len(blocks))*float64(image.blockColumns*image.sampleBytes)*float64(image.blockRows) > maxUnpackedMB<<20 {
		return fmt.Errorf("the blocks that hold the needed part are over the limit of %d MB; %s", maxUnpackedMB, translateHint)
	}
	reader := blockReader{
		tiffImage: image, packed: bufio.NewReader(nil),
		line: make([]byte, image.blockColumns*image.sampleBytes), spare: make([]byte, image.blockColumns*image.sampleBytes),
	}
	for i, block := range blocks {
		// An LZW reader cannot be reused. Left alone, the spent ones would pile up to the window's own size.
		if image.compression == lzwCoded && (i+1)%lzwReadersKept == 0 {
			runtime.GC()
		}
		// A sparse file leaves out the blocks that have no data.
		if image.lengths[block] == 0 {
			continue
		}
		if err := reader.read(block, w); err != nil {
			return damaged(err)
		}
	}
	return nil
}

// blockReader unpacks one row at a time, and keeps its buffers from block to block.
type blockReader struct {
	*tiffImage
	packed      *bufio.Reader
	inflater    io.ReadCloser
	line, spare []byte
}

func (r *blockReader) unpack(block int) (data io.Reader, err error) {
	r.packed.Reset(io.NewSectionReader(r.SectionReader, int64(r.offsets[block]), int64(r.lengths[block])))
	resetter, reusable := r.inflater.(zlib.Resetter)
	switch {
	case r.compression == uncompressed:
		return r.packed, nil
	case r.compression == lzwCoded:
		return lzw.NewReader(r.packed, lzw.MSB, 8), nil
	case reusable:
		err = resetter.Reset(r.packed, nil)
	default:
		r.inflater, err = zlib.NewReader(r.packed)
	}
	return r.inflater, err
}

func (r *blockReader) read(block int, w *window) error {
	data, err := r.unpack(block)
	if err != nil {
		return err
	}
	across := (r.columns + r.blockColumns - 1) / r.blockColumns
	left, top := block%across*r.blockColumns, block/across*r.blockRows
	rows := min(r.blockRows, r.rows-top)
	for row := top; row < top+rows; row++ {
		if _, err := io.ReadFull(data, r.line); err != nil {
			return err
		}
		s := w.span(row)
		first, end := max(s.first, left), min(s.end, left+r.blockColumns)
		if first >= end {
			continue
		}
		samples, order := r.unpredict()
		for column := first; column < end; column++ {
			s.values[column-s.first] = r.heightM(unsigned(samples[(column-left)*r.sampleBytes:][:r.sampleBytes], order))
		}
	}
	if data != r.inflater {
		return nil
	}
	// Deflate checks its sum at the end.
	paddingBytes := int64(r.blockRows-rows) * int64(len(r.line))
	if _, err := io.CopyN(io.Discard, data, paddingBytes+1); !errors.Is(err, io.EOF) {
		return cmp.Or(err, errors.New("a block has more pixels than it should"))
	}
	return nil
}

// unpredict returns the samples of the line, and their byte order.
func (r *blockReader) unpredict() ([]byte, binary.ByteOrder) {
	size := r.sampleBytes
	switch r.predictor {
	case differenced:
		var sum uint64
		var word [8]byte
		for at := 0; at < len(r.line); at += size {
			sum += unsigned(r.line[at:at+size], r.order)
			binary.LittleEndian.PutUint64(word[:], sum)
			copy(r.spare[at:at+size], word[:])
		}
		return r.spare, binary.LittleEndian
	case floatPredictor:
		// The bytes are differenced, and sorted into planes from the most significant one.
		var sum byte
		for plane := range size {
			for column, step := range r.line[plane*r.blockColumns:][:r.blockColumns] {
				sum += step
				r.spare[column*size+plane] = sum
			}
		}
		return r.spare, binary.BigEndian
	}
	return r.line, r.order
}

func (image *tiffImage) heightM(bits uint64) float32 {
	value := float64(bits)
	switch unusedBits := 64 - 8*image.sampleBytes; {
	case image.format == signedSamples:
		value = float64(int64(bits<<unusedBits) >> unusedBits)
	case image.format == floatSamples && unusedBits > 0:
		value = float64(math.Float32frombits(uint32(bits)))
	case image.format == floatSamples:
		value = math.Float64frombits(bits)
	}
	if float32(value) == float32(image.noData) {
		return void
	}
	return float32(value*image.scaleM + image.offsetM)
}
