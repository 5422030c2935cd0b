package text

// The limits on input. They sit above what real problems need, and exist so that
// a damaged or hostile file is refused before it exhausts the machine.
const (
	// MaxLine is the longest line in bytes: over two million full-length numbers.
	MaxLine = 64 << 20

	// MaxCells is the most cells in a row of a table, or names in a list.
	MaxCells = 1_000_000

	// MaxPiped is the largest zip archive, in bytes, that may come through a pipe
	// or compressed, and so must be held in memory.
	MaxPiped = 256 << 20

	// MaxText is the most text, in bytes, that a reader holds in memory at once.
	MaxText int64 = 16 << 30

	// MaxDimension is the most rows, columns or other items of one kind.
	MaxDimension = 100_000_000

	// MaxEntries is the most stored entries of a matrix in one process: 80 GB of float64.
	MaxEntries int64 = 10_000_000_000

	// MaxUnbacked is the most rows, columns or other items that a header may
	// declare beyond those that its data could fill. Each costs memory although
	// it takes no room in the file.
	MaxUnbacked = 10_000_000

	// MaxDepth is the deepest nesting of a tree, a formula or an array.
	MaxDepth = 10_000

	// Compressed data may expand to FreeExpansion bytes plus MaxExpansion times
	// its own size. Numbers compress 2 to 20 times and endless repetition 1,000
	// times; the free part admits a 2000-square table of long-hand zeros.
	FreeExpansion = 128 << 20
	MaxExpansion  = 100

	// maxWindow is the most history, in bytes, that xz or zstd data may refer to:
	// that of their highest levels.
	maxWindow = 128 << 20

	// FreeWorkbook replaces FreeExpansion for a workbook, whose XML is slow to
	// parse and compresses little, because each cell has its own address.
	FreeWorkbook = 16 << 20
)
