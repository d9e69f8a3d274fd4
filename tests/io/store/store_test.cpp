#include <gmock/gmock.h>
#include <hdf5.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <iterator>
#include <numeric>
#include <random>
#include <set>
#include <thread>

#include "base/error.hpp"
#include "io/store/spool.hpp"
#include "io/store/store_reader.hpp"
#include "io/store/store_writer.hpp"

namespace cm {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

template <class Kind = Failure>
std::string message_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Kind& error) {
    return error.what();
  }
  return "no error";
}

std::vector<double> ramp(std::size_t size) {
  std::vector<double> values(size);
  std::iota(values.begin(), values.end(), 0.0);
  return values;
}

// Writes past this size fail as they do on a full disk.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit lowered{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &lowered);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

class Store : public testing::Test {
 protected:
  Store() { fs::create_directories(folder); }
  ~Store() override { fs::remove_all(folder); }

  void write(int version, bool keep_previous = false, std::size_t size = 20) const {
    StoreWriter writer(path);
    writer.put("version", version);
    writer.put("a/text", "é");
    writer.append("a/values", ramp(size));
    writer.commit(keep_previous);
  }
  std::set<std::string> files() const {
    std::set<std::string> names;
    for (const auto& entry : fs::directory_iterator(folder)) names.insert(entry.path().filename());
    return names;
  }
  std::string bytes() const {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }
  std::string verdict() const {
    return message_of([&] { StoreReader(path).check_integrity(); });
  }

  fs::path folder = fs::temp_directory_path() / ("störe test " + std::to_string(getpid()));
  fs::path path = folder / "r.h5";
};

TEST_F(Store, ReadsWhatWasWritten) {
  std::vector<std::string> texts(3000, "1/3");
  texts[1] = "";
  texts[2] = std::string(500, '7');
  StoreWriter writer(path);
  writer.put("a/b/text", "τ₊ ≥ 6");
  writer.put("blank", "");
  writer.put("long", std::string(600'000, 'x'));
  writer.put("texts", texts);
  writer.put("no texts", std::vector<std::string>{});
  writer.put("real", 0.1);
  writer.put("integer", std::int64_t{1} << 60);
  writer.put("table", ramp(90'000), 9);
  writer.put("empty", std::span<const int>(), 4);
  writer.put("bytes", std::vector<std::uint8_t>{0, 255});
  writer.append("nothing", std::span<const std::int64_t>());
  EXPECT_FALSE(fs::exists(path));
  writer.commit();

  const StoreReader reader(path);
  reader.check_integrity();
  EXPECT_EQ(reader.text("a/b/text"), "τ₊ ≥ 6");
  EXPECT_EQ(reader.text("blank"), "");
  EXPECT_TRUE(reader.text("long") == std::string(600'000, 'x'));
  EXPECT_EQ(reader.texts("texts"), texts);
  EXPECT_THAT(reader.texts("no texts"), ElementsAre());
  EXPECT_EQ(reader.real("real"), 0.1);
  EXPECT_EQ(reader.integer("integer"), std::int64_t{1} << 60);
  EXPECT_EQ(reader.array<double>("table"), ramp(90'000));
  EXPECT_THAT(reader.slice<double>("table", 89'990, 2), ElementsAre(89'990, 89'991));
  EXPECT_THAT(reader.array<int>("empty"), ElementsAre());
  EXPECT_THAT(reader.array<std::uint8_t>("bytes"), ElementsAre(0, 255));
  EXPECT_EQ(reader.size("nothing"), 0U);
  EXPECT_TRUE(reader.has("a/b"));
  EXPECT_FALSE(reader.has("c/d"));

  EXPECT_THAT(message_of([&] { reader.real("c/d"); }), HasSubstr("no such dataset"));
  EXPECT_THAT(message_of([&] { reader.real("table"); }), HasSubstr("not one"));
  EXPECT_THAT(message_of([&] { reader.real("blank"); }), HasSubstr("not hold numbers"));
  EXPECT_THAT(message_of([&] { reader.integer("real"); }), HasSubstr("not hold integers"));
  EXPECT_THAT(message_of([&] { reader.text("real"); }), HasSubstr("not hold text"));
  EXPECT_THAT(message_of([&] { reader.array<int>("integer"); }), HasSubstr("out of range"));
  EXPECT_THAT(message_of([&] { reader.slice<int>("bytes", 1, -1); }), HasSubstr("too few"));
}

TEST_F(Store, AppendsAndSlicesInManySmallSteps) {
  const std::vector<double> values = ramp(300'000);
  StoreWriter writer(path);
  for (std::size_t i = 0; i < values.size(); i += 3) {
    writer.append("x", std::span(values).subspan(i, 3));
  }
  writer.commit();
  const StoreReader reader(path);
  reader.check_integrity();
  std::vector<double> read;
  while (read.size() < values.size()) {
    for (const double value : reader.slice<double>("x", read.size(), 5)) read.push_back(value);
  }
  EXPECT_EQ(read, values);
}

TEST_F(Store, KeepsThePreviousFileAndNoTemporaries) {
  std::ofstream(folder / "r.h5.partial-0") << "left by a killed writer";
  std::ofstream(folder / "r.h5.partial-3") << "and by another";
  for (int version = 1; version <= 3; ++version) write(version, true);
  StoreWriter(path).put("version", 4);
  EXPECT_THAT(files(), ElementsAre("r.h5", "r.h5.prev"));
  EXPECT_EQ(StoreReader(path).integer("version"), 3);
  EXPECT_EQ(StoreReader(previous_path(path)).integer("version"), 2);
}

TEST_F(Store, TwoWritersOfOnePathDoNotMix) {
  StoreWriter slow(path);
  slow.put("version", 1);
  write(2);
  slow.commit();
  EXPECT_EQ(StoreReader(path).integer("version"), 1);
  EXPECT_EQ(verdict(), "no error");
}

TEST_F(Store, WritesThroughALink) {
  fs::create_symlink("real.h5", path);
  write(1);
  EXPECT_TRUE(fs::is_symlink(path));
  EXPECT_EQ(StoreReader(folder / "real.h5").integer("version"), 1);
}

TEST_F(Store, AFullDiskLeavesTheOldFile) {
  write(1, false, 100'000);
  const std::string old = bytes();
  for (const std::size_t room : {0UL, 40UL, 3000UL, 300'000UL, old.size() - 1}) {
    const std::string message = message_of([&] {
      const FileSizeLimit limit(room);
      write(2, true, 100'000);
    });
    EXPECT_THAT(message, HasSubstr("r.h5': File too large"));
    EXPECT_THAT(files(), ElementsAre("r.h5"));
    EXPECT_TRUE(bytes() == old);
    EXPECT_EQ(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE), 0);
  }
  write(3);
  EXPECT_EQ(StoreReader(path).integer("version"), 3);
}

TEST_F(Store, AFailedPutForbidsTheCommit) {
  StoreWriter writer(path);
  writer.put("x", 1);
  EXPECT_THAT(message_of([&] { writer.put("x", 2); }), HasSubstr("twice"));
  EXPECT_THROW(writer.commit(), Failure);
  EXPECT_FALSE(fs::exists(path));
}

TEST_F(Store, NamesWhatIsWrongWithAFile) {
  EXPECT_THAT(verdict(), HasSubstr("No such file"));
  std::ofstream(path) << "1,2\n3,4\n";
  EXPECT_THAT(verdict(), HasSubstr("not an HDF5 file"));
  H5Fclose(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
  EXPECT_THAT(verdict(), HasSubstr("not from cliquemoment"));
  write(1);
  fs::resize_file(path, fs::file_size(path) - 1);
  EXPECT_THAT(verdict(), HasSubstr("truncated"));
  write(1);
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT);
  H5Ldelete(file, "a/text", H5P_DEFAULT);
  H5Fclose(file);
  EXPECT_THAT(verdict(), HasSubstr("missing"));
}

TEST_F(Store, AFlippedBitIsFoundOrHarmless) {
  write(1);
  const std::string good = bytes();
  std::mt19937 random(1);
  int found = 0;
  for (std::size_t place = 0; place < good.size(); place += 1 + random() % 8) {
    std::string damaged = good;
    damaged[place] = static_cast<char>(damaged[place] ^ (1 << random() % 8));
    std::fstream(path, std::ios::binary | std::ios::in | std::ios::out) << damaged;
    if (verdict() != "no error") {
      ++found;
      continue;
    }
    const StoreReader reader(path);
    EXPECT_EQ(reader.integer("version"), 1);
    EXPECT_EQ(reader.text("a/text"), "é");
    EXPECT_EQ(reader.array<double>("a/values"), ramp(20));
  }
  EXPECT_GT(found, 100);
}

TEST_F(Store, RefusesAnUnwritablePathUpFront) {
  const auto refusal = [](const fs::path& path) {
    return message_of<InputError>([&] { check_writable(path); });
  };
  write(1);
  const std::string old = bytes();
  EXPECT_EQ(refusal(path), "no error");
  EXPECT_EQ(refusal(folder / "new.h5"), "no error");
  EXPECT_THAT(files(), ElementsAre("r.h5"));
  EXPECT_TRUE(bytes() == old);
  mkfifo((folder / "pipe").c_str(), 0600);
  EXPECT_THAT(refusal(folder / "pipe"), HasSubstr("not a regular file"));
  EXPECT_THAT(refusal(folder), HasSubstr("is a directory"));
  EXPECT_THAT(refusal(folder / "absent/r.h5"), HasSubstr("does not exist"));
  EXPECT_THAT(refusal(path / "r.h5"), HasSubstr("Not a directory"));
  EXPECT_THAT(refusal(""), HasSubstr("empty"));
}

TEST_F(Store, ASpoolKeepsTheOrderOfEachThread) {
  Spool spool(folder, 1000);
  const auto append = [&](int sign) {
    for (int key = 1; key <= 300; ++key) spool.append(sign * key, ramp(key % 150));
  };
  std::thread other(append, -1);
  append(1);
  other.join();
  EXPECT_EQ(spool.count(), 600U);
  EXPECT_THAT(files(), ElementsAre());
  std::vector<std::int64_t> last(2, 0);
  spool.for_each([&](std::int64_t key, std::span<const double> values) {
    EXPECT_EQ(std::abs(key), ++last[key > 0 ? 1 : 0]);
    EXPECT_EQ(std::vector(values.begin(), values.end()), ramp(std::abs(key) % 150));
  });
  EXPECT_THAT(last, ElementsAre(300, 300));
  spool.clear();
  spool.for_each([](std::int64_t, std::span<const double>) { ADD_FAILURE(); });
}

TEST_F(Store, ASpoolOutlivesAFullDisk) {
  Spool spool(folder, 100);
  spool.append(1, ramp(50));
  const std::string message = message_of([&] {
    const FileSizeLimit limit(10);
    spool.append(2, ramp(50));
  });
  EXPECT_THAT(message, HasSubstr("File too large"));
  spool.append(3, ramp(50));
  std::vector<std::int64_t> keys;
  spool.for_each([&](std::int64_t key, std::span<const double>) { keys.push_back(key); });
  EXPECT_THAT(keys, ElementsAre(1, 3));
}

}  // namespace
}  // namespace cm
