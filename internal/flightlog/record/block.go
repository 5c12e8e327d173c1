package record

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"math"
	"slices"
)

// A block is one gzip member of whole lines. Its header's extra field holds its size and its first
// line's time, so a reader can seek without unpacking, while zcat reads the file as any other.
const (
	sizeOffset  = len(blockMagic)
	timeOffset  = sizeOffset + 4
	headerBytes = timeOffset + 8
	// blockMagic is gzip's header with no date, then an extra field of 16 bytes with the subfield "db" of 12.
	blockMagic = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x10\x00db\x0c\x00"
	// maxUnpackedBytes keeps a damaged file from filling the memory.
	maxUnpackedBytes = 64 << 20
)

// Packer makes blocks. Its zero value is ready.
type Packer struct {
	zip *gzip.Writer
	out bytes.Buffer
}

// Pack returns the lines as a block, which is valid until the next call.
func (p *Packer) Pack(lines []byte, firstS float64) []byte {
	if p.zip == nil {
		p.zip, _ = gzip.NewWriterLevel(nil, 5) // a valid level, and memory takes every write
	}
	p.out.Reset()
	p.zip.Reset(&p.out)
	p.zip.Extra = append([]byte(blockMagic[sizeOffset-4:]), make([]byte, headerBytes-sizeOffset)...)
	_, _ = p.zip.Write(lines)
	_ = p.zip.Close()
	packed := p.out.Bytes()
	binary.LittleEndian.PutUint32(packed[sizeOffset:], uint32(len(packed)))
	binary.LittleEndian.PutUint64(packed[timeOffset:], uint64(math.Round(firstS*1e6)))
	return packed
}

// block is where a block lies in its file.
type block struct {
	offset, size int64
	firstS       float64
}

// index finds every block whose header and length are sound, and reports whether bytes lay outside them.
func index(file io.ReaderAt, fileSize int64) (blocks []block, damaged bool) {
	var header [headerBytes]byte
	for offset := int64(0); offset < fileSize; {
		_, err := file.ReadAt(header[:], offset)
		size := int64(binary.LittleEndian.Uint32(header[sizeOffset:]))
		if err == nil && string(header[:sizeOffset]) == blockMagic && size > int64(headerBytes) && size <= fileSize-offset {
			blocks = append(blocks, block{offset, size, float64(binary.LittleEndian.Uint64(header[timeOffset:])) / 1e6})
			offset += size
			continue
		}
		// It may be the last block's length that led here, so the search starts inside that one.
		from := offset
		if last := len(blocks) - 1; last >= 0 && blocks[last].offset+blocks[last].size == offset {
			from = blocks[last].offset
		}
		if next := nextMagic(file, from+1, fileSize); next != offset {
			offset = next
		} else {
			offset = nextMagic(file, offset+1, fileSize)
		}
		damaged = true
	}
	return slices.Clip(blocks), damaged
}

// nextMagic returns where the next block may begin, or the file's size.
func nextMagic(file io.ReaderAt, from, fileSize int64) int64 {
	window := make([]byte, 32<<10)
	for ; from < fileSize; from += int64(len(window) - len(blockMagic)) {
		n, _ := file.ReadAt(window, from)
		if i := bytes.Index(window[:n], []byte(blockMagic)); i >= 0 {
			return from + int64(i)
		}
	}
	return fileSize
}

// unpack returns a block's lines, or nil if its checksum fails.
func unpack(zip *gzip.Reader, file io.ReaderAt, b block) [][]byte {
	if zip.Reset(io.NewSectionReader(file, b.offset, b.size)) != nil {
		return nil
	}
	zip.Multistream(false)
	text, err := io.ReadAll(io.LimitReader(zip, maxUnpackedBytes))
	if err != nil || len(text) == maxUnpackedBytes {
		return nil
	}
	return slices.Collect(bytes.Lines(text))
}
