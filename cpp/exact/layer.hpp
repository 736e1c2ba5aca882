// The prefixes of one length. Those that end in one class form a stream, sorted by the jobs that are left,
// so that a merge of the streams brings each set's prefixes together without a hash table or a sort.
#pragma once

#include <bit>
#include <mutex>

#include "core/budget.hpp"
#include "core/simd.hpp"
#include "exact/classes.hpp"

namespace blockshop {

// The least number from 0 to `most` for which `holds` is true. It is true for all above that, and for `most`.
template <class T, class Holds>
T first_that(T most, Holds holds) {
    T least = 0;
    for (T step = T(std::bit_floor(std::uint64_t(most))); step > 0; step /= 2) {
        if (least + step <= most && !holds(least + step - 1)) least += step;
    }
    return least;
}

// A stored prefix: its key, its trail (the first few classes after the search's root), and its departures.
struct Record {
    static constexpr int kHeader = sizeof(Key) + sizeof(std::uint32_t);
    static constexpr int kTrailSteps = 5, kTrailBits = 6;

    static int size(int departure_bytes) { return (kHeader + departure_bytes + 3) / 4 * 4; }
    static Key key(const char* record) { return read<Key>(record); }
    static std::uint32_t trail(const char* record) { return read<std::uint32_t>(record + sizeof(Key)); }
    static void label(char* record, Key key, std::uint32_t trail) {
        std::memcpy(record, &key, sizeof key);
        std::memcpy(record + sizeof key, &trail, sizeof trail);
    }
    template <class T>
    static T entry(const char* record, int at) {
        return read<T>(record + kHeader + at * sizeof(T));
    }
    template <class V>
    static V read(const char* at) {
        V value;
        std::memcpy(&value, at, sizeof value);
        return value;
    }
};

// Pages for records. They are reused, so the system zeroes only as much memory as a search has at one time.
class Pages {
  public:
    const int record_bytes;
    const std::size_t per_page;

    // `holders` is how many partly filled pages there can be.
    Pages(Budget& budget, std::size_t records, int bytes_each, std::size_t holders)
        : record_bytes(bytes_each),
          per_page(std::clamp<std::size_t>(records / 8 / holders, 1, 4096)),
          budget_(budget),
          left_(records / per_page) {}

    char* take() {
        std::lock_guard lock(mutex_);
        if (free_.empty()) {
            // A record is read in whole vectors. The gap keeps those off a page that another thread writes.
            const std::size_t bytes = per_page * record_bytes + kVectorBytes;
            const std::size_t count =
                std::min(left_, std::max<std::size_t>(1, std::min(made_, (64 << 20) / bytes)));
            if (count == 0) throw std::bad_alloc();
            blocks_.emplace_back(budget_, count * bytes);
            for (std::size_t page = count; page--;) free_.push_back(&blocks_.back()[page * bytes]);
            made_ += count;
            left_ -= count;
        }
        char* page = free_.back();
        free_.pop_back();
        return page;
    }

    void give_back(char* page) {
        std::lock_guard lock(mutex_);
        free_.push_back(page);
    }

  private:
    Budget& budget_;
    std::size_t left_, made_ = 0;
    std::mutex mutex_;
    std::vector<Buffer<char>> blocks_;
    std::vector<char*> free_;
};

// Consecutive records of one stream.
struct Run {
    const char* begin;
    Key last_key;
    std::uint32_t count;
    int stream;
};

class Layer {
  public:
    static constexpr Key kEnd = ~Key(0);

    struct Cursor {
        const Run *run = nullptr, *end = nullptr;
        const char *record = nullptr, *run_end = nullptr;

        // Moves on, and returns the key there.
        Key next(int bytes) {
            record += bytes;
            if (record == run_end) {
                if (++run == end) return kEnd;
                record = run->begin;
                run_end = record + std::size_t(run->count) * bytes;
                __builtin_prefetch(run + 1 == end ? record : run[1].begin);
            }
            __builtin_prefetch(record + 192);
            return Record::key(record);
        }
    };

    Layer(Pages& pages, int streams, int workers) : pages_(pages), streams_(streams), writers_(workers) {}
    Layer(const Layer&) = delete;
    ~Layer() {
        for (auto& writer : writers_) {
            for (char* page : writer.pages) pages_.give_back(page);
        }
    }

    std::size_t size() const { return size_; }

    // Copies records in, and lists where they went. Each worker may call this at the same time.
    void write(int worker, int stream, const char* records, std::size_t count, std::vector<Run>& runs) {
        Writer& writer = writers_[worker];
        const std::size_t bytes = pages_.record_bytes;
        while (count > 0) {
            if (writer.room == 0) {
                writer.pages.push_back(pages_.take());
                writer.room = pages_.per_page;
            }
            const std::size_t part = std::min(count, writer.room);
            char* to = writer.pages.back() + (pages_.per_page - writer.room) * bytes;
            std::memcpy(to, records, part * bytes);
            runs.push_back({to, Record::key(to + (part - 1) * bytes), std::uint32_t(part), stream});
            records += part * bytes;
            count -= part;
            writer.room -= part;
        }
    }

    // Makes written runs part of the layer. They must come in the order of their keys.
    void append(const std::vector<Run>& runs) {
        for (const Run& run : runs) {
            streams_[run.stream].push_back(run);
            size_ += run.count;
        }
    }

    // Puts the cursor on the stream's first record from this key on, and returns that record's key.
    Key seek(int stream, Key key, Cursor& cursor) const {
        const auto& runs = streams_[stream];
        const std::size_t bytes = pages_.record_bytes;
        cursor.end = runs.data() + runs.size();
        cursor.run =
            std::partition_point(runs.data(), cursor.end, [&](const Run& run) { return run.last_key < key; });
        if (cursor.run == cursor.end) return kEnd;
        auto reaches = [&](std::size_t at) { return Record::key(cursor.run->begin + at * bytes) >= key; };
        cursor.record = cursor.run->begin + first_that(std::size_t(cursor.run->count - 1), reaches) * bytes;
        cursor.run_end = cursor.run->begin + cursor.run->count * bytes;
        return Record::key(cursor.record);
    }

    // Visits the stream's records with this key.
    template <class Visit>
    void for_each(int stream, Key key, Visit visit) const {
        Cursor cursor;
        for (Key at = seek(stream, key, cursor); at == key; at = cursor.next(pages_.record_bytes))
            visit(cursor.record);
    }

    // Rising keys, from 0 to kEnd, with about `records` between neighbours. They depend on the records alone.
    std::vector<Key> cuts(std::size_t records) const {
        constexpr std::size_t kSamplesPerCut = 4;
        const std::size_t gap = std::max<std::size_t>(1, records / kSamplesPerCut);
        std::vector<Key> samples, keys{0};
        std::size_t skip = gap / 2;
        for (const auto& runs : streams_) {
            for (const Run& run : runs) {
                for (; skip < run.count; skip += gap)
                    samples.push_back(Record::key(run.begin + skip * pages_.record_bytes));
                skip -= run.count;
            }
        }
        std::sort(samples.begin(), samples.end());
        for (std::size_t at = kSamplesPerCut; at < samples.size(); at += kSamplesPerCut) {
            if (samples[at] > keys.back()) keys.push_back(samples[at]);
        }
        keys.push_back(kEnd);
        return keys;
    }

  private:
    struct alignas(64) Writer {
        std::vector<char*> pages;
        std::size_t room = 0;
    };

    Pages& pages_;
    std::vector<std::vector<Run>> streams_;
    std::vector<Writer> writers_;
    std::size_t size_ = 0;
};

}  // namespace blockshop
