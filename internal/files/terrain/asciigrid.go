package terrain

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/dbsd-project/dbsd/internal/files/crs"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

const maxASCIIGridMB = 512

var asciiKey = regexp.MustCompile(`(?i)^(ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|dx|dy|nodata_value)\b`)

func isASCIIGrid(text string) bool { return asciiKey.MatchString(text) }

// asciiGrid is an ESRI ASCII grid whose words stand at its first height.
type asciiGrid struct {
	words  *bufio.Scanner
	header map[string]float64
}

func openASCIIGrid(file *io.SectionReader) (*raster, error) {
	if file.Size() > maxASCIIGridMB<<20 {
		return nil, fmt.Errorf("larger than the limit of %d MB for text; convert it to GeoTIFF", maxASCIIGridMB)
	}
	g := asciiGrid{bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(encoding.Nop.NewDecoder()))), map[string]float64{}}
	g.words.Buffer(make([]byte, 1<<16), 1<<16)
	g.words.Split(bufio.ScanWords)
	if err := g.readHeader(); err != nil {
		return nil, err
	}
	columns, columnsErr := g.either("ncols", "ncols")
	rows, rowsErr := g.either("nrows", "nrows")
	width, widthErr := g.either("cellsize", "dx")
	height, heightErr := g.either("cellsize", "dy")
	west, westErr := g.either("xllcorner", "xllcenter")
	south, southErr := g.either("yllcorner", "yllcenter")
	if err := cmp.Or(columnsErr, rowsErr, widthErr, heightErr, westErr, southErr, checkSize(columns, rows)); err != nil {
		return nil, err
	}
	switch {
	case !(width > 0 && height > 0):
		return nil, errors.New("damaged: its cellsize must be above 0")
	case 2*columns*rows > float64(file.Size()):
		return nil, fmt.Errorf("damaged: it is too short for %.0f by %.0f heights", columns, rows)
	}
	if _, centred := g.header["xllcenter"]; centred {
		west -= width / 2
	}
	if _, centred := g.header["yllcenter"]; centred {
		south -= height / 2
	}
	return &raster{
		columns: int(columns), rows: int(rows), fill: g.fill,
		corner: xy{west, south + rows*height}, across: xy{width, 0}, down: xy{0, -height},
	}, nil
}

func (g asciiGrid) readHeader() error {
	for g.words.Scan() && asciiKey.Match(g.words.Bytes()) {
		key := strings.ToLower(g.words.Text())
		g.words.Scan()
		value, ok := gridNumber(g.words.Text())
		if _, repeated := g.header[key]; !ok || repeated {
			return fmt.Errorf("damaged: its header must give %s once, as a number, and has %s", document.Quote(key), document.Quote(g.words.Text()))
		}
		g.header[key] = value
	}
	return nil
}

// either returns the value of the one of two keys that the header has.
func (g asciiGrid) either(key, other string) (float64, error) {
	value, has := g.header[key]
	otherValue, hasOther := g.header[other]
	switch {
	case !has && !hasOther:
		return 0, fmt.Errorf("damaged: its header lacks %s", key)
	case has && hasOther && key != other:
		return 0, fmt.Errorf("damaged: its header has both %s and %s", key, other)
	case has:
		return value, nil
	}
	return otherValue, nil
}

// gridNumber also reads a decimal comma, as ArcGIS writes it in many languages, and the words for a void.
func gridNumber(word string) (float64, bool) {
	value, ok := document.Number(strings.Replace(word, ",", ".", 1))
	if !ok && (strings.EqualFold(strings.TrimPrefix(word, "-"), "nan") || word == "null") {
		return math.NaN(), true
	}
	return value, ok
}

// fill counts every height, since one too few or too many shifts all that follow.
func (g asciiGrid) fill(w *window) error {
	noData, hasNoData := g.header["nodata_value"]
	more := len(g.words.Bytes()) > 0
	for row := range w.rows {
		s := w.span(row)
		for column := range w.columns {
			if !more {
				return fmt.Errorf("damaged: it ends in row %d of %d", row+1, w.rows)
			}
			if column >= s.first && column < s.end {
				value, ok := gridNumber(g.words.Text())
				if !ok {
					return fmt.Errorf("damaged: %s in row %d, column %d is not a number", document.Quote(g.words.Text()), row+1, column+1)
				}
				if !hasNoData || float32(value) != float32(noData) {
					s.values[column-s.first] = float32(value)
				}
			}
			more = g.words.Scan()
		}
	}
	if more && g.words.Text() != "\x1a" { // the end-of-file mark of DOS tools
		return fmt.Errorf("damaged: it has more than %d by %d heights", w.columns, w.rows)
	}
	return g.words.Err()
}

// systemBeside reads the .prj file of the same name. Without one, a grid is in degrees.
func systemBeside(path string) (crs.System, error) {
	for _, extension := range []string{".prj", ".PRJ"} {
		name := strings.TrimSuffix(path, filepath.Ext(path)) + extension
		text, err := textfile.Read(name, 1)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return crs.System{}, err
		}
		system, err := crs.FromWKT(text)
		if err != nil {
			return system, fmt.Errorf("%s: %w", filepath.Base(name), err)
		}
		return system, nil
	}
	return crs.System{}, nil
}
