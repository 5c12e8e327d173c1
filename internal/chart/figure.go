package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Format is a kind of image file.
type Format string

// The formats that a figure can be rendered in.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// FormatOf reads a file name's extension, or a bare format name.
func FormatOf(name string) (Format, error) {
	switch format := Format(strings.ToLower(filepath.Ext("." + name)[1:])); format {
	case PNG, SVG, PDF:
		return format, nil
	}
	return "", fmt.Errorf("%q: a plot can be png, svg or pdf", name)
}

// Figure is one image: charts side by side.
type Figure struct {
	Width, Height vg.Length
	Charts        []*Chart
}

// Single returns a figure of the usual size.
func Single(c *Chart) Figure { return Figure{560, 380, []*Chart{c}} }

// Render returns the image file's bytes.
func (f Figure) Render(format Format) ([]byte, error) {
	var image vg.CanvasWriterTo
	switch format {
	case SVG:
		image = vgsvg.New(f.Width, f.Height)
	case PDF:
		image = pdfCanvas{vgpdf.New(f.Width, f.Height)}
	default:
		image = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(f.Width, f.Height), vgimg.UseDPI(160))}
	}
	canvas := draw.New(image)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	tiles := draw.Tiles{Rows: 1, Cols: len(f.Charts)}
	setter := newTypesetter(format)
	for i, c := range f.Charts {
		c.TextHandler = setter
		c.draw(tiles.At(canvas, i, 0))
	}
	if setter.usedStandIn {
		canvas.FillText(lettering(setter, 8, Grey), vg.Point{X: 12, Y: 4}, standInNote)
	}
	var file bytes.Buffer
	_, err := image.WriteTo(&file)
	return file.Bytes(), err
}

// Save writes the image in the format that the path's extension names.
func (f Figure) Save(path string) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	image, err := f.Render(format)
	if err != nil {
		return err
	}
	return os.WriteFile(path, image, 0o666)
}
