Creator "twinpath"
graph [
  # Parallel edges need no declaration.
  node [ id 0 label "Z&uuml;rich" Latitude 47.38 Longitude 8.54 graphics [ w 10 ] ]
  node [ id 1 label "Genève" Latitude 46.2 Longitude 6.14 graphics [ w 10 ] ]
  node [ id 2 label "Bern" Latitude 46.95 Longitude 7.45 graphics [ w 10 ] ]
  node [ id 3 label "Basel" Latitude 47.56 Longitude 7.59 graphics [ w 10 ] ]
  edge [ source 0 target 2 weight 12.5 ]
  edge [ source 2 target 1 weight 16 ]
  edge [ source 0 target 3 weight 8.7 ]
  edge [ source 3 target 1 weight 25 ]
  edge [ source 3 target 2 weight 9.55 ]
  edge [ source 0 target 2 weight 13 ]
]
