package terrain

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// The tags of TIFF 6.0, GeoTIFF 1.1 and GDAL that are read.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripBytes      = 279
	tagPredictor       = 317
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileBytes       = 325
	tagSampleFormat    = 339
	tagPixelScale      = 33550
	tagTiePoints       = 33922
	tagTransformation  = 34264
	tagGeoKeys         = 34735
	tagGDALMetadata    = 42112
	tagGDALNoData      = 42113
)

const (
	maxTags        = 1000
	maxTagValues   = 1 << 21
	maxDirectories = 100
	typeDouble     = 12
)

// typeBytes is the size of each type that those tags have: bytes, text, whole numbers and doubles.
var typeBytes = map[uint16]int{1: 1, 2: 1, 3: 2, 4: 4, typeDouble: 8, 16: 8}

// tiffFile is a TIFF or a BigTIFF.
type tiffFile struct {
	*io.SectionReader
	order binary.ByteOrder
	// wordBytes is the size of an offset: 4, or 8 in a BigTIFF.
	wordBytes int
}

// directory is the tags of one image. The first error of reading one stays in err.
type directory struct {
	tiffFile
	entries map[uint16][]byte
	next    uint64
	err     error
}

func (f tiffFile) bytesAt(offset uint64, length int) ([]byte, error) {
	if offset > uint64(f.Size()) || uint64(length) > uint64(f.Size())-offset {
		return nil, damaged(io.ErrUnexpectedEOF)
	}
	data := make([]byte, length)
	if _, err := f.ReadAt(data, int64(offset)); err != nil && length > 0 {
		return nil, damaged(err)
	}
	return data, nil
}

// unsigned reads a number of 1, 2, 4 or 8 bytes.
func unsigned(data []byte, order binary.ByteOrder) uint64 {
	switch len(data) {
	case 1:
		return uint64(data[0])
	case 2:
		return uint64(order.Uint16(data))
	case 4:
		return uint64(order.Uint32(data))
	}
	return order.Uint64(data)
}

func firstDirectory(file *io.SectionReader) (*directory, error) {
	f := tiffFile{file, binary.LittleEndian, 4}
	head, err := f.bytesAt(0, 16)
	if err != nil {
		return nil, err
	}
	if head[0] == 'M' {
		f.order = binary.BigEndian
	}
	if f.order.Uint16(head[2:]) == '+' {
		f.wordBytes = 8
	}
	return f.directoryAt(unsigned(head[f.wordBytes:2*f.wordBytes], f.order))
}

func (f tiffFile) directoryAt(offset uint64) (*directory, error) {
	countBytes, entryBytes := 2, 4+2*f.wordBytes
	if f.wordBytes == 8 {
		countBytes = 8
	}
	head, err := f.bytesAt(offset, countBytes)
	if err != nil {
		return nil, err
	}
	count := unsigned(head, f.order)
	if count > maxTags {
		return nil, fmt.Errorf("damaged: it says that it has %d tags", count)
	}
	data, err := f.bytesAt(offset+uint64(countBytes), int(count)*entryBytes+f.wordBytes)
	if err != nil {
		return nil, err
	}
	d := &directory{tiffFile: f, entries: map[uint16][]byte{}}
	for ; len(data) >= entryBytes; data = data[entryBytes:] {
		d.entries[f.order.Uint16(data)] = data[2:entryBytes]
	}
	d.next = unsigned(data, f.order)
	return d, nil
}

// raw returns a tag's bytes and type, or nothing if it is absent.
func (d *directory) raw(tag uint16) (data []byte, kind uint16) {
	entry := d.entries[tag]
	if entry == nil || d.err != nil {
		return nil, 0
	}
	kind = d.order.Uint16(entry)
	count, value := unsigned(entry[2:2+d.wordBytes], d.order), entry[2+d.wordBytes:]
	switch {
	case typeBytes[kind] == 0:
		d.err = fmt.Errorf("damaged: tag %d has the type %d", tag, kind)
	case count > maxTagValues:
		d.err = fmt.Errorf("tag %d has %d values, and the limit is %d", tag, count, maxTagValues)
	case int(count)*typeBytes[kind] <= len(value):
		data = value[:int(count)*typeBytes[kind]]
	default:
		data, d.err = d.bytesAt(unsigned(value, d.order), int(count)*typeBytes[kind])
	}
	return data, kind
}

func (d *directory) numbers(tag uint16) []float64 {
	data, kind := d.raw(tag)
	var numbers []float64
	for size := typeBytes[kind]; len(data) > 0; data = data[size:] {
		bits := unsigned(data[:size], d.order)
		if kind == typeDouble {
			numbers = append(numbers, math.Float64frombits(bits))
		} else {
			numbers = append(numbers, float64(bits))
		}
	}
	return numbers
}

func (d *directory) number(tag uint16, absent float64) float64 {
	return append(d.numbers(tag), absent)[0]
}

func (d *directory) text(tag uint16) string {
	data, _ := d.raw(tag)
	return strings.Trim(string(data), "\x00 ")
}

// refuseMask looks through the later images for a mask, under which the pixels would pass for heights.
func (d *directory) refuseMask() error {
	const maskBit = 4
	for i, later := 0, d; i < maxDirectories && later.next != 0; i++ {
		var err error
		later, err = d.directoryAt(later.next)
		if err != nil {
			return err
		}
		if int(later.number(tagSubfileType, 0))&maskBit != 0 {
			return errors.New("it marks its voids with a mask, which dbsd does not read; `gdalwarp -dstnodata -32768 FILE out.tif` mends that")
		}
	}
	return nil
}
