// Dividing uneven work evenly. The costs of some items, such as rows, are laid end to end, and each thread takes an
// equal stretch. So a thread does several short items, and a long one is split over as many blocks as it fills.

// The part of an item that one thread does: from `first` to `last` of the item's `units`.
struct Piece {
    u64 first, last, units;

    // The same share of any `steps`. The pieces of an item together take each step once.
    __device__ u64 from(u64 steps) const { return scaled(first, steps); }
    __device__ u64 to(u64 steps) const { return scaled(last, steps); }

  private:
    __device__ u64 scaled(u64 unit, u64 steps) const {
        if (unit == 0 || steps == units) return unit;
        if (unit == units) return steps;
        // Floats spare a product of 128 bits. Neighbouring pieces round their common bound alike.
        return lesser<u64>(steps, (double)unit / (double)units * (double)steps);
    }
};

// Calls `visit(cell, item)` for a piece's share of a row.
template <class Visit> DEVICE void each_item(const Rows &rows, u32 row, const Piece &piece, Visit visit) {
    u64 begin = rows.begin(row), span = rows.end(row) - begin;
    for (u64 cell = begin + piece.from(span), end = begin + piece.to(span); cell < end; cell++) {
        u32 item = rows.cells[cell];
        if (item != NONE) visit(cell, item);
    }
}

// The stretch of some work that one launch does; `Stretch` in primitives/work.rs.
struct Work {
    // The cost of all items before each, and of all.
    const u64 *offsets;
    u64 count;
    u64 first, last;
    // The cost that a thread takes at a time.
    u64 share;

    // Calls `visit(item, piece)` for this thread's pieces. An item without cost has none.
    template <class Visit> __device__ void each_piece(Visit visit) const {
        for (u64 start = first + thread_id() * share; start < last; start += thread_count() * share) {
            u64 at = start, end = lesser(start + share, last), item = list_of(offsets, count, at),
                begin = offsets[item];
            while (at < end) {
                u64 next = offsets[item + 1];
                if (next == at) {
                    item = lower_bound(offsets, item + 1, count, at + 1) - 1;
                    continue;
                }
                visit(item, Piece{at - begin, lesser(next, end) - begin, next - begin});
                at = begin = next, item++;
            }
        }
    }
};
