- doc: Six simulated mitogenomes give back the clades of their true tree.
  job:
    Annotated genomes:
      class: Collection
      collection_type: list
      elements:
        - class: File
          identifier: mito_A
          path: ../../../examples/organelles/mito_A.gb
          filetype: genbank
        - class: File
          identifier: mito_B
          path: ../../../examples/organelles/mito_B.gb
          filetype: genbank
        - class: File
          identifier: mito_C
          path: ../../../examples/organelles/mito_C.gb
          filetype: genbank
        - class: File
          identifier: mito_D
          path: ../../../examples/organelles/mito_D.gb
          filetype: genbank
        - class: File
          identifier: mito_E
          path: ../../../examples/organelles/mito_E.gb
          filetype: genbank
        - class: File
          identifier: mito_F
          path: ../../../examples/organelles/mito_F.gb
          filetype: genbank
    Outgroup: mito_F
  outputs:
    Findings of the check:
      asserts:
        - {that: has_line_matching, expression: 'mito_[A-F] +37 +1 +circular +no', n: 6}
    Gene orders:
      asserts:
        - {that: has_line_matching, expression: '>mito_[A-F]', n: 6}
        - {that: has_line_matching, expression: '(\S+ ){37}\)', n: 6}
    Distances:
      asserts:
        - {that: has_line, line: "mito_A\t0\t3\t5\t7\t8\t6"}
        - {that: has_line, line: "mito_E\t8\t9\t7\t2\t0\t4"}
    Status of each pair:
      asserts:
        - {that: has_text, text: "\toptimal\t", n: 15}
    Picture of the distances:
      asserts:
        - {that: has_image_width, min: 300}
    Neighbour-joining tree:
      asserts:
        - {that: has_text_matching, expression: '\(\(mito_A:1,mito_B:2\):2,mito_C:2\)'}
    Summary:
      asserts:
        - {that: has_line_matching, expression: 'cost 14, proven optimal.*'}
        - {that: has_line, line: "neighbour-joining tree, rooted at the outgroup"}
    Ancestral genomes:
      asserts:
        - {that: has_line_matching, expression: '>N\d', n: 5}
        - {that: has_line_matching, expression: '(\S+ ){37}\)', n: 5}
    Tree with named ancestors:
      asserts:
        - {that: has_text_matching, expression: '\(mito_D:[\d.]+,mito_E:[\d.]+\)N\d'}
    Branches:
      asserts:
        - {that: has_line_matching, expression: 'mito_B\tN\d\t37\t1\t2\t0\t0\t2\t2\t0\t0\t0'}
    Events:
      asserts:
        - {that: has_text, text: "\treversal\t", n: 14}
    Support of the adjacencies:
      asserts:
        - {that: has_n_lines, n: 186}
    Picture of the ancestors:
      asserts:
        - {that: has_image_width, min: 300}
