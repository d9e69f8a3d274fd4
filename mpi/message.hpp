// Messages: values as bytes, through Boost.Serialization. The format changes between versions of
// Boost, so it is for the ranks of one job and never for files.
#pragma once

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>
#include <sstream>
#include <string>
#include <utility>

namespace cm {

inline constexpr unsigned message_flags = boost::archive::no_header | boost::archive::no_codecvt;

template <class T>
std::string pack(const T& value) {
  std::stringbuf buffer(std::ios::out);
  {
    boost::archive::binary_oarchive archive(buffer, message_flags);
    archive << value;
  }
  return std::move(buffer).str();
}

template <class T>
T unpack(std::string message) {
  std::stringbuf buffer(std::move(message), std::ios::in);
  boost::archive::binary_iarchive archive(buffer, message_flags);
  T value{};
  archive >> value;
  return value;
}

}  // namespace cm
