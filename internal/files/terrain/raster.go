package terrain

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"regexp"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/crs"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

const (
	maxSidePixels = 1 << 20
	metresPerDeg  = 111e3
)

var (
	tiffMagic = regexp.MustCompile(`^(II[*+]\x00|MM\x00[*+])`)
	hgtName   = regexp.MustCompile(`(?i)\.hgt(\.gz)?$`)
)

// raster is a file whose header has been read.
type raster struct {
	columns, rows int
	system        crs.System
	// corner is the outer corner of the first pixel in the system's units. across and down lead to the next pixels.
	corner, across, down xy
	// isPicture is set for 8-bit values, which may be the heights of trees but not of the ground.
	isPicture bool
	// fill reads the pixels of a window, in metres. It leaves a void NaN.
	fill func(*window) error
}

// open tells the format by the content, but for SRTM, which has no header.
func (s *source) open(isGround bool) (io.Closer, error) {
	if s.contents != nil {
		held := bytes.NewReader(s.contents)
		return io.NopCloser(held), s.identify(io.NewSectionReader(held, 0, held.Size()), isGround)
	}
	file, err := os.Open(s.path)
	if inner := new(fs.PathError); errors.As(err, &inner) {
		return nil, inner.Err
	}
	info, err := file.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("a folder or a device, not a file")
	}
	if err == nil {
		err = s.identify(io.NewSectionReader(file, 0, info.Size()), isGround)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

func (s *source) identify(file *io.SectionReader, isGround bool) (err error) {
	head := make([]byte, 512)
	length, _ := file.ReadAt(head, 0)
	head = head[:length]
	// Dropping the zeros and marks of UTF-16 and UTF-32 is enough to see how a text begins.
	text := strings.TrimSpace(string(bytes.TrimLeft(bytes.ReplaceAll(head, []byte{0}, nil), "\xef\xbb\xbf\xff\xfe\ufeff")))
	isZip := bytes.HasPrefix(head, []byte("PK\x03\x04"))
	isOutlines := strings.IndexAny(text, "{[<") == 0 || isZip && strings.HasSuffix(strings.ToLower(s.path), ".kmz")
	switch {
	case length == 0:
		return errors.New("the file is empty")
	case tiffMagic.Match(head):
		s.raster, err = openTIFF(file)
	case hgtName.MatchString(s.path):
		s.raster, err = openHGT(file, s.path)
	case isOutlines && !isGround:
		s.outlines, err = openOutlines(file)
		return err
	case isOutlines:
		return errors.New("the ground must be a raster: SRTM, GeoTIFF or ESRI ASCII; outlines belong in " + obstaclesKey)
	case isZip:
		s.raster, err = openZippedHGT(file, s.path)
	case isASCIIGrid(text):
		s.raster, err = openASCIIGrid(file)
		if err == nil && s.contents == nil {
			s.raster.system, err = systemBeside(s.path)
		}
	default:
		return errors.New("not an SRTM tile (.hgt), a GeoTIFF or an ESRI ASCII grid; `gdal_translate FILE out.tif` converts most rasters")
	}
	if err != nil {
		return err
	}
	if s.raster.isPicture && isGround {
		return errors.New("its values have 8 bits, so it is probably a shaded picture and not heights")
	}
	return s.raster.check()
}

func openOutlines(file *io.SectionReader) (*outlines, error) {
	if file.Size() > feature.MaxFileMB<<20 {
		return nil, fmt.Errorf("larger than the limit of %d MB", feature.MaxFileMB)
	}
	data, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	collection, err := feature.Parse(data)
	return &outlines{collection.Features}, err
}

func checkSize(columns, rows float64) error {
	if !(columns >= 1 && rows >= 1 && columns <= maxSidePixels && rows <= maxSidePixels) || columns != math.Trunc(columns) || rows != math.Trunc(rows) {
		return fmt.Errorf("it says that it has %.10g by %.10g pixels, and the limit is from 1 to %d each way", columns, rows, maxSidePixels)
	}
	return nil
}

func (r *raster) determinant() float64 { return r.across.x*r.down.y - r.across.y*r.down.x }

func (r *raster) middle() xy {
	columns, rows := float64(r.columns)/2, float64(r.rows)/2
	return xy{r.corner.x + columns*r.across.x + rows*r.down.x, r.corner.y + columns*r.across.y + rows*r.down.y}
}

func (r *raster) check() error {
	const finestM, coarsestM, mostStretch = 0.01, 10e3, 20
	middle := r.middle()
	longSide := max(math.Hypot(r.across.x, r.across.y), math.Hypot(r.down.x, r.down.y))
	switch {
	case !(mostStretch*math.Abs(r.determinant()) > longSide*longSide) || math.IsNaN(middle.x*0+middle.y*0):
		return errors.New("damaged: its pixels have no place, or no sensible shape")
	case r.system.InDegrees() && (math.Abs(middle.y) > 90 || math.Abs(middle.x) > 360 || r.pixelM() > coarsestM):
		return fmt.Errorf("its projection is unknown: a corner at %.10g, %.10g with pixels of %.3g is not degrees; "+
			"an ESRI ASCII grid needs its .prj file beside it", r.corner.x, r.corner.y, math.Hypot(r.across.x, r.across.y))
	case r.pixelM() < finestM || r.pixelM() > coarsestM:
		return fmt.Errorf("its pixels are %.3g m wide, and the limit is from %g to %g m", r.pixelM(), finestM, coarsestM)
	}
	return nil
}

// pixelM is roughly the shorter side of a pixel.
func (r *raster) pixelM() float64 {
	size := min(math.Hypot(r.across.x, r.across.y), math.Hypot(r.down.x, r.down.y))
	if r.system.InDegrees() {
		return size * metresPerDeg
	}
	return size
}

// locator returns what finds a place's pixel. It is continuous around nearLonDeg, even across the date line.
func (r *raster) locator(nearLonDeg float64) func(geo.Position) xy {
	middle := r.middle()
	if center, err := r.system.ToPosition(middle.x, middle.y); err == nil {
		nearLonDeg = center.LonDeg + math.Remainder(nearLonDeg-center.LonDeg, 360)
	}
	return func(p geo.Position) xy {
		p.LonDeg = nearLonDeg + math.Remainder(p.LonDeg-nearLonDeg, 360)
		x, y := r.system.FromPosition(p)
		x -= r.corner.x
		y -= r.corner.y
		return xy{(x*r.down.y - y*r.down.x) / r.determinant(), (y*r.across.x - x*r.across.y) / r.determinant()}
	}
}

func (r *raster) overlaps(low, high xy) bool {
	return high.x >= 0 && high.y >= 0 && low.x <= float64(r.columns) && low.y <= float64(r.rows)
}

func (r *raster) holds(low, high xy) bool {
	return low.x >= 0 && low.y >= 0 && high.x <= float64(r.columns) && high.y <= float64(r.rows)
}

// damaged words an error of reading or unpacking.
func damaged(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("damaged: its data ends too early")
	}
	return fmt.Errorf("damaged: %w", err)
}
