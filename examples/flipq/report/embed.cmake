# Joins the report's sources into one page and writes it to OUTPUT as C++: cmake -DOUTPUT=FILE -P embed.cmake
cmake_minimum_required(VERSION 3.21)

# Sets `result` to the further arguments' contents, one after another.
function(read_files result)
  set(all "")
  foreach(name IN LISTS ARGN)
    file(READ "${CMAKE_CURRENT_LIST_DIR}/${name}" text)
    string(APPEND all "${text}\n")
  endforeach()
  set(${result} "${all}" PARENT_SCOPE)
endfunction()

# Appends to `code` a C++ function that gives `text` in pieces, with every byte escaped.
function(append_function name text)
  string(HEX "${text}" hex)
  string(LENGTH "${hex}" length)
  string(APPEND code "std::span<const std::string_view> program::${name}() {\n")
  string(APPEND code "  static constexpr std::string_view pieces[] = {\n")
  foreach(start RANGE 0 ${length} 8000)
    string(SUBSTRING "${hex}" ${start} 8000 piece)
    string(REGEX REPLACE ".." "\\\\x\\0" piece "${piece}")
    string(APPEND code "      \"${piece}\"sv,\n")
  endforeach()
  set(code "${code}  };\n  return pieces;\n}\n" PARENT_SCOPE)
endfunction()

read_files(page page.html)
read_files(styles vendor/leaflet/leaflet.css page.css)
read_files(libraries vendor/leaflet/leaflet.js vendor/d3/d3.min.js vendor/plot/plot.umd.min.js)
read_files(licences vendor/leaflet/LICENSE vendor/d3/LICENSE vendor/plot/LICENSE)
string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" libraries "${libraries}")

# The modules become one, so each must come after those that it imports, and top-level names must be unique.
read_files(modules dom.js format.js model.js state.js scales.js charts.js plan_model.js layers.js plan.js
           headline.js controls.js extent.js map_ranks.js map.js heat_map.js unit_charts.js unit.js scatter.js
           csv.js columns.js table.js trust.js main.js)
string(REGEX REPLACE "\nimport [^;]*;" "" modules "${modules}")

string(REPLACE "/* styles */" "${styles}" page "${page}")
string(REPLACE "/* modules */" "${modules}" page "${page}")
string(REPLACE "<!-- licences -->" "${licences}" page "${page}")
string(REPLACE "/* libraries */" "${libraries}" page "${page}")

set(marker "\"the results go here\"")
string(FIND "${page}" "${marker}" at)
string(LENGTH "${marker}" length)
math(EXPR rest "${at} + ${length}")
string(SUBSTRING "${page}" 0 ${at} before)
string(SUBSTRING "${page}" ${rest} -1 after)

set(code "#include \"report_page.hpp\"\n\nusing namespace std::string_view_literals;\n\n")
append_function(page_before_data "${before}")
append_function(page_after_data "${after}")
file(WRITE "${OUTPUT}" "${code}")
